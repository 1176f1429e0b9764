// A double of NVRTC that has g++ compile the source against shim.h. What CUDA C++ leaves undefined is made to trap.
#pragma once
#include <nvrtc.h>
#include <spawn.h>
#include <sys/wait.h>

#include "driver.h"
#include "files.h"

struct _nvrtcProgram {
  std::string source, log, image;
};

static std::string exportsOf(const std::string &source) {
  const std::string mark = "extern \"C\" __global__ void __launch_bounds__(";
  std::string exports;
  for (size_t at = 0; (at = source.find(mark, at)) != source.npos;) {
    char name[256];
    unsigned maxThreads;
    if (sscanf(source.c_str() + (at += mark.size()), "%u) %255[^(]", &maxThreads, name) == 2)
      exports += std::string("\nEXPORT_KERNEL(") + name + ", " + std::to_string(maxThreads) + ")";
  }
  return exports;
}

static bool runCompiler(const std::string &stem) {
  const std::string source = stem + ".cpp", object = stem + ".so", log = stem + ".log";
  const char *command[] = {
      "g++", "-std=c++17", "-O0", "-pipe", "-shared", "-fPIC", "-nostdlib", "-fvisibility=hidden", "-fno-exceptions",
      "-fno-asynchronous-unwind-tables", "-fno-gnu-unique", "-ffp-contract=off", "-fsanitize-undefined-trap-on-error",
      "-fsanitize=alignment,bounds,signed-integer-overflow,shift-exponent,integer-divide-by-zero,float-cast-overflow",
      "-include", SHIM_PATH, source.c_str(), "-o", object.c_str(), nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  // Node closes the standard streams on exec, and g++ would hang with a pipe in the place of one.
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
  pid_t child;
  int status = 1;
  if (posix_spawnp(&child, command[0], &actions, nullptr, (char **)command, environ) == 0)
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  posix_spawn_file_actions_destroy(&actions);
  return status == 0;
}

const char *nvrtcGetErrorString(nvrtcResult result) {
  return result == NVRTC_ERROR_COMPILATION ? "NVRTC_ERROR_COMPILATION" : "NVRTC_ERROR_INVALID_OPTION";
}

nvrtcResult nvrtcVersion(int *major, int *minor) {
  *major = CUDA_VERSION / 1000, *minor = 0;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetNumSupportedArchs(int *count) { return *count = 1, NVRTC_SUCCESS; }
nvrtcResult nvrtcGetSupportedArchs(int *architectures) { return *architectures = ARCHITECTURE, NVRTC_SUCCESS; }

nvrtcResult nvrtcCreateProgram(nvrtcProgram *program, const char *source, const char *, int, const char *const *,
                               const char *const *) {
  *program = new _nvrtcProgram{source};
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcDestroyProgram(nvrtcProgram *program) {
  delete *program;
  *program = nullptr;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcCompileProgram(nvrtcProgram program, int count, const char *const *options) {
  ImageHead head = {};
  for (int at = 0; at < count; at++) sscanf(options[at], "--gpu-architecture=sm_%d", &head.architecture);
  if (!head.architecture) return NVRTC_ERROR_INVALID_OPTION;
  const std::string stem = scratchPath(uniqueName());
  putFile(stem + ".cpp", program->source + exportsOf(program->source));
  const bool isCompiled = runCompiler(stem);
  takeFile(stem + ".cpp");
  program->log = takeFile(stem + ".log");
  const std::string object = takeFile(stem + ".so");
  memcpy(head.magic, IMAGE_MAGIC, sizeof IMAGE_MAGIC);
  head.bytes = object.size();
  program->image = std::string((char *)&head, sizeof head) + object + program->source;
  return isCompiled ? NVRTC_SUCCESS : NVRTC_ERROR_COMPILATION;
}

#define OUTPUT(Name, field)                                                  \
  nvrtcResult nvrtcGet##Name##Size(nvrtcProgram program, size_t *bytes) {    \
    return *bytes = program->field.size() + 1, NVRTC_SUCCESS;                \
  }                                                                          \
  nvrtcResult nvrtcGet##Name(nvrtcProgram program, char *to) {               \
    return memcpy(to, program->field.c_str(), program->field.size() + 1), NVRTC_SUCCESS; \
  }
OUTPUT(ProgramLog, log)
OUTPUT(CUBIN, image)
OUTPUT(PTX, image)
