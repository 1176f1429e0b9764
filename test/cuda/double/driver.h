// A double of the CUDA driver, defined against NVIDIA's own declarations. It refuses what the real one would.
// CUDA_DOUBLE_DEVICES and CUDA_DOUBLE_MEGABYTES say how many GPUs there are, and how big.
// CUDA_DOUBLE_ARCHITECTURE gives their compute capability, such as 80.
// CUDA_DOUBLE_SOURCES names a folder that gets the source of each module that is loaded.
#pragma once
#include <cuda.h>
#include <dlfcn.h>
#include <stdlib.h>

#include <string>
#include <vector>

#include "files.h"
#include "memory.h"
#include "streams.h"

struct CUctx_st {
  bool isRetained;
};

// The double of NVRTC makes an image of this and a shared object, followed by its source.
struct ImageHead {
  char magic[8];
  int architecture;
  size_t bytes;
};

constexpr char IMAGE_MAGIC[8] = "g++ cub";
constexpr int MAX_DEVICES = 16;

static bool isInitialized;
static CUctx_st contexts[MAX_DEVICES];
static thread_local CUcontext context;
static std::set<const void *> modules, functions;

static long setting(const char *name, long otherwise) { return getenv(name) ? atol(getenv(name)) : otherwise; }
static const int ARCHITECTURE = setting("CUDA_DOUBLE_ARCHITECTURE", 80);
static int deviceCount() { return setting("CUDA_DOUBLE_DEVICES", 8); }
static size_t deviceBytes() { return setting("CUDA_DOUBLE_MEGABYTES", 2048) << 20; }

#define REQUIRE(condition, error) if (!(condition)) return CUDA_ERROR_##error
#define REQUIRE_DEVICE(device) REQUIRE(isInitialized, NOT_INITIALIZED); REQUIRE(device >= 0 && device < deviceCount(), INVALID_DEVICE)
#define REQUIRE_CONTEXT REQUIRE(isInitialized, NOT_INITIALIZED); REQUIRE(context, INVALID_CONTEXT); if (fault) return fault
#define REQUIRE_STREAM(stream) REQUIRE_CONTEXT; REQUIRE(streams.count(stream), INVALID_HANDLE)
#define GIVE(out, value) REQUIRE(out, INVALID_VALUE); *out = value; return CUDA_SUCCESS

CUresult cuGetErrorName(CUresult error, const char **name) {
#define NAME(suffix) if (error == CUDA_ERROR_##suffix) { GIVE(name, "CUDA_ERROR_" #suffix); }
  NAME(INVALID_VALUE) NAME(OUT_OF_MEMORY) NAME(NOT_INITIALIZED) NAME(NO_DEVICE) NAME(INVALID_DEVICE)
  NAME(INVALID_IMAGE) NAME(INVALID_CONTEXT) NAME(NO_BINARY_FOR_GPU) NAME(INVALID_HANDLE) NAME(NOT_FOUND)
  NAME(ILLEGAL_ADDRESS) NAME(LAUNCH_FAILED)
  return CUDA_ERROR_INVALID_VALUE;
}

CUresult cuGetErrorString(CUresult, const char **text) { GIVE(text, "from the double of the driver"); }
CUresult cuDriverGetVersion(int *version) { GIVE(version, CUDA_VERSION); }

CUresult cuInit(unsigned flags) {
  REQUIRE(flags == 0, INVALID_VALUE);
  REQUIRE(deviceCount() > 0, NO_DEVICE);
  isInitialized = true;
  return CUDA_SUCCESS;
}

CUresult cuDeviceGetCount(int *count) { REQUIRE(isInitialized, NOT_INITIALIZED); GIVE(count, deviceCount()); }
CUresult cuDeviceGet(CUdevice *device, int ordinal) { REQUIRE_DEVICE(ordinal); GIVE(device, ordinal); }
CUresult cuDeviceTotalMem(size_t *bytes, CUdevice device) { REQUIRE_DEVICE(device); GIVE(bytes, deviceBytes()); }

CUresult cuDeviceGetName(char *name, int length, CUdevice device) {
  REQUIRE_DEVICE(device);
  snprintf(name, length, "Emulated GPU %d", device);
  return CUDA_SUCCESS;
}

CUresult cuDeviceGetPCIBusId(char *id, int length, CUdevice device) {
  REQUIRE_DEVICE(device);
  snprintf(id, length, "0000:%02x:00.0", device);
  return CUDA_SUCCESS;
}

CUresult cuDeviceGetAttribute(int *value, CUdevice_attribute attribute, CUdevice device) {
  REQUIRE_DEVICE(device);
  if (attribute == CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR) { GIVE(value, ARCHITECTURE / 10); }
  if (attribute == CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR) { GIVE(value, ARCHITECTURE % 10); }
  if (attribute == CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT) { GIVE(value, 8); }
  return CUDA_ERROR_INVALID_VALUE;
}

CUresult cuDevicePrimaryCtxRetain(CUcontext *retained, CUdevice device) {
  REQUIRE_DEVICE(device);
  contexts[device].isRetained = true;
  GIVE(retained, contexts + device);
}

CUresult cuCtxSetCurrent(CUcontext next) {
  REQUIRE(isInitialized, NOT_INITIALIZED);
  REQUIRE(!next || (next >= contexts && next < contexts + MAX_DEVICES && next->isRetained), INVALID_CONTEXT);
  context = next;
  return CUDA_SUCCESS;
}

CUresult cuMemAlloc(CUdeviceptr *address, size_t bytes) {
  REQUIRE_CONTEXT;
  REQUIRE(address && bytes > 0, INVALID_VALUE);
  REQUIRE(deviceMemory.used + bytes <= deviceBytes() && (*address = deviceMemory.allocate(bytes)), OUT_OF_MEMORY);
  return CUDA_SUCCESS;
}

CUresult cuMemAllocHost(void **address, size_t bytes) {
  REQUIRE_CONTEXT;
  REQUIRE(address && bytes > 0, INVALID_VALUE);
  REQUIRE(*address = (void *)pinnedMemory.allocate(bytes), OUT_OF_MEMORY);
  return CUDA_SUCCESS;
}

// The driver may wait for the device here, but does not promise to. Work that is still queued will fault.
CUresult cuMemFree(CUdeviceptr address) {
  REQUIRE_CONTEXT;
  return deviceMemory.free(address) ? CUDA_SUCCESS : CUDA_ERROR_INVALID_VALUE;
}

CUresult cuMemFreeHost(void *address) {
  REQUIRE_CONTEXT;
  return pinnedMemory.free(size_t(address)) ? CUDA_SUCCESS : CUDA_ERROR_INVALID_VALUE;
}

static bool isMapped(size_t address, size_t bytes) {
  return deviceMemory.holds(address, bytes) || pinnedMemory.holds(address, bytes);
}

static CUresult copyLater(size_t to, size_t from, size_t bytes, CUstream stream) {
  return stream->add([=] {
    REQUIRE(isMapped(to, bytes) && isMapped(from, bytes), ILLEGAL_ADDRESS);
    memcpy((void *)to, (void *)from, bytes);
    return CUDA_SUCCESS;
  });
}

// A copy touches the host's memory only when its turn has come. Even for pageable memory, no more is promised.
CUresult cuMemcpyHtoDAsync(CUdeviceptr to, const void *from, size_t bytes, CUstream stream) {
  REQUIRE_STREAM(stream);
  REQUIRE(from && deviceMemory.holds(to, bytes), INVALID_VALUE);
  if (pinnedMemory.holds(size_t(from), bytes)) return copyLater(to, size_t(from), bytes, stream);
  return stream->add([=] {
    REQUIRE(deviceMemory.holds(to, bytes), ILLEGAL_ADDRESS);
    memcpy((void *)to, from, bytes);
    return CUDA_SUCCESS;
  });
}

CUresult cuMemcpyDtoHAsync(void *to, CUdeviceptr from, size_t bytes, CUstream stream) {
  REQUIRE_STREAM(stream);
  REQUIRE(to && deviceMemory.holds(from, bytes), INVALID_VALUE);
  if (pinnedMemory.holds(size_t(to), bytes)) return copyLater(size_t(to), from, bytes, stream);
  return stream->add([=] {
    REQUIRE(deviceMemory.holds(from, bytes), ILLEGAL_ADDRESS);
    memcpy(to, (void *)from, bytes);
    return CUDA_SUCCESS;
  });
}

CUresult cuMemcpyDtoDAsync(CUdeviceptr to, CUdeviceptr from, size_t bytes, CUstream stream) {
  REQUIRE_STREAM(stream);
  REQUIRE(deviceMemory.holds(to, bytes) && deviceMemory.holds(from, bytes), INVALID_VALUE);
  return copyLater(to, from, bytes, stream);
}

CUresult cuModuleLoadData(CUmodule *module, const void *image) {
  REQUIRE_CONTEXT;
  REQUIRE(image && memcmp(image, IMAGE_MAGIC, sizeof IMAGE_MAGIC) == 0, INVALID_IMAGE);
  const auto head = (const ImageHead *)image;
  REQUIRE(head->architecture == ARCHITECTURE, NO_BINARY_FOR_GPU);
  const std::string path = scratchPath(uniqueName());
  putFile(path, std::string((const char *)(head + 1), head->bytes));
  void *library = dlopen(path.c_str(), RTLD_NOW);
  unlink(path.c_str());
  if (!library) fprintf(stderr, "CUDA double: %s\n", dlerror());
  REQUIRE(library, INVALID_IMAGE);
  modules.insert(library);
  if (const char *folder = getenv("CUDA_DOUBLE_SOURCES"))
    putFile(std::string(folder) + "/" + uniqueName() + ".cu", (const char *)(head + 1) + head->bytes);
  GIVE(module, CUmodule(library));
}

CUresult cuModuleGetFunction(CUfunction *function, CUmodule module, const char *name) {
  REQUIRE_CONTEXT;
  REQUIRE(modules.count(module), INVALID_HANDLE);
  void *entry = dlsym(module, (std::string("entry_of_") + name).c_str());
  REQUIRE(entry, NOT_FOUND);
  functions.insert(entry);
  GIVE(function, CUfunction(entry));
}

CUresult cuLaunchKernel(CUfunction function, unsigned gridX, unsigned gridY, unsigned gridZ, unsigned blockX,
                        unsigned blockY, unsigned blockZ, unsigned sharedBytes, CUstream stream, void **parameters,
                        void **extra) {
  REQUIRE_STREAM(stream);
  REQUIRE(functions.count(function), INVALID_HANDLE);
  const auto entry = (const Entry *)function;
  REQUIRE(gridX > 0 && gridX < 1u << 31 && gridY > 0 && gridY <= 65535 && gridZ > 0 && gridZ <= 65535, INVALID_VALUE);
  REQUIRE(blockX > 0 && blockX <= threads::MAX_THREADS && blockX <= entry->maxThreads, INVALID_VALUE);
  // A GPU has these, but the emulation does not.
  REQUIRE(blockY == 1 && blockZ == 1 && sharedBytes == 0 && !extra, INVALID_VALUE);
  std::vector<size_t> values;
  for (auto parameter = entry->parameters; parameter->bytes; parameter++) {
    REQUIRE(parameters && parameters[values.size()] && parameter->bytes <= sizeof(size_t), INVALID_VALUE);
    size_t value = 0;
    memcpy(&value, parameters[values.size()], parameter->bytes);
    values.push_back(value);
  }
  REQUIRE(values.size() * sizeof(size_t) <= 32764, INVALID_VALUE);
  return stream->add([=]() mutable {
    std::vector<void *> addresses;
    for (size_t &value : values) {
      // The host's memory would not fault here as it would on a GPU.
      REQUIRE(!entry->parameters[addresses.size()].isPointer || isMapped(value, 0), ILLEGAL_ADDRESS);
      addresses.push_back(&value);
    }
    return threads::runGrid(entry, addresses.data(), {gridX, gridY, gridZ}, blockX);
  });
}

CUresult cuStreamCreate(CUstream *stream, unsigned flags) {
  REQUIRE_CONTEXT;
  REQUIRE(flags <= CU_STREAM_NON_BLOCKING, INVALID_VALUE);
  GIVE(stream, *streams.insert(new CUstream_st).first);
}

// Work that is queued is not ready when first asked about.
CUresult cuStreamQuery(CUstream stream) {
  REQUIRE_STREAM(stream);
  if (stream->queue.empty()) return CUDA_SUCCESS;
  return stream->finish() ? fault : CUDA_ERROR_NOT_READY;
}

CUresult cuStreamSynchronize(CUstream stream) {
  REQUIRE_STREAM(stream);
  return stream->finish();
}

CUresult cuStreamWaitEvent(CUstream stream, CUevent event, unsigned flags) {
  REQUIRE_STREAM(stream);
  REQUIRE(events.count(event), INVALID_HANDLE);
  REQUIRE(flags == 0, INVALID_VALUE);
  return stream->add([mark = *event] { return mark.stream ? mark.stream->runUntil(mark.position) : CUDA_SUCCESS; });
}

CUresult cuEventCreate(CUevent *event, unsigned flags) {
  REQUIRE_CONTEXT;
  REQUIRE(flags < 8, INVALID_VALUE);
  GIVE(event, *events.insert(new CUevent_st).first);
}

CUresult cuEventRecord(CUevent event, CUstream stream) {
  REQUIRE_STREAM(stream);
  REQUIRE(events.count(event), INVALID_HANDLE);
  *event = {stream, stream->end()};
  return CUDA_SUCCESS;
}

CUresult cuEventDestroy(CUevent event) {
  REQUIRE_CONTEXT;
  REQUIRE(events.erase(event), INVALID_HANDLE);
  delete event;
  return CUDA_SUCCESS;
}
