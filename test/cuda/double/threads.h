// Runs a grid on the host: block after block, with a fiber for each thread.
#pragma once
#include <cuda.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>

#include "module.h"

namespace threads {

constexpr unsigned WARP = 32, MAX_THREADS = 1024, STACK_BYTES = 64 << 10;
// As floats and as integers, it is far from anything that a test expects.
constexpr int GARBAGE = 0x5b;

enum State { READY, AT_BARRIER, AT_SHUFFLE, DONE };

struct Fiber {
  void *place[5];
  State state;
  int line;
  unsigned mask, lane;
  unsigned long long offered, received;
};

static Fiber fibers[MAX_THREADS], *current;
static unsigned fiberCount;
static void *scheduler[5];
static const Entry *entry;
static void **parameters;
static sigjmp_buf afterFault;

// swapcontext makes a system call at each switch, so it only starts a fiber.
[[gnu::noinline]] static void jump(void **to) { __builtin_longjmp(to, 1); }
[[gnu::noinline]] static void switchTo(void **from, void **to) {
  if (!__builtin_setjmp(from)) jump(to);
}

static void stop(State state) {
  current->state = state;
  switchTo(current->place, scheduler);
}

static void live() {
  for (;;) {
    stop(DONE);
    entry->run(parameters);
  }
}

[[gnu::noinline]] static void addFiber() {
  ucontext_t context;
  getcontext(&context);
  context.uc_stack = {mmap(0, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), 0, STACK_BYTES};
  // Stacks that all began at one offset in their pages would share a few lines of the cache.
  context.uc_stack.ss_size -= fiberCount % 8 * 256;
  makecontext(&context, live, 0);
  current = &fibers[fiberCount++];
  if (!__builtin_setjmp(scheduler)) setcontext(&context);
}

static void barrier(int line) {
  current->line = line;
  stop(AT_BARRIER);
}

static unsigned long long shuffle(unsigned mask, unsigned long long bits, unsigned lane) {
  current->mask = mask, current->offered = bits, current->lane = lane;
  stop(AT_SHUFFLE);
  return current->received;
}

[[noreturn]] static void fail(CUresult result, const char *why) {
  fprintf(stderr, "CUDA double: %s, in block %u\n", why, entry->running->blockIdx.x);
  siglongjmp(afterFault, result);
}

// Runs a warp until each of its threads is done or at a barrier.
static void runWarp(unsigned first, unsigned count, bool isReversed) {
  Fiber *const lanes = fibers + first;
  for (;;) {
    unsigned shuffling = 0;
    for (unsigned step = 0; step < count; step++) {
      const unsigned lane = isReversed ? count - 1 - step : step;
      current = lanes + lane;
      entry->running->threadIdx.x = first + lane;
      if (current->state == READY) switchTo(scheduler, current->place);
      if (current->state == AT_SHUFFLE) shuffling |= 1u << lane;
    }
    if (!shuffling) return;
    for (Fiber *fiber = lanes; fiber < lanes + count; fiber++) {
      if (fiber->state != AT_SHUFFLE) continue;
      if (fiber->mask != shuffling || !(shuffling >> fiber->lane & 1))
        fail(CUDA_ERROR_LAUNCH_FAILED, "a shuffle names a thread that does not take part");
      fiber->received = lanes[fiber->lane].offered;
      fiber->state = READY;
    }
  }
}

// The order of the threads changes from block to block, so that a missing barrier shows whichever way data flows.
static void runBlock(unsigned size, bool isReversed) {
  const unsigned warps = (size + WARP - 1) / WARP;
  do {
    for (unsigned thread = 0; thread < size; thread++) fibers[thread].state = READY;
    for (unsigned step = 0; step < warps; step++) {
      const unsigned first = (isReversed ? warps - 1 - step : step) * WARP;
      runWarp(first, size - first < WARP ? size - first : WARP, isReversed);
    }
    for (Fiber *fiber = fibers; fiber < fibers + size; fiber++) {
      if (fiber->state != fibers->state || (fiber->state == AT_BARRIER && fiber->line != fibers->line))
        fail(CUDA_ERROR_LAUNCH_FAILED, "only some threads reached a barrier");
    }
  } while (fibers->state != DONE);
}

static void onFault(int signal) {
  if (signal == SIGSEGV) fail(CUDA_ERROR_ILLEGAL_ADDRESS, "an access outside any allocation");
  fail(CUDA_ERROR_LAUNCH_FAILED, "undefined behaviour: overflow, a misaligned access, or an index outside an array");
}

static CUresult runGrid(const Entry *kernel, void **values, uint3 grid, unsigned blockSize) {
  static unsigned blocksRun;
  while (fiberCount < blockSize) addFiber();
  entry = kernel, parameters = values;
  *entry->running = {{}, {}, {blockSize, 1, 1}, grid, barrier, shuffle};
  memset(entry->sharedStart, GARBAGE, entry->sharedEnd - entry->sharedStart);

  constexpr int SIGNALS[] = {SIGSEGV, SIGILL, SIGTRAP, SIGFPE};
  struct sigaction ours = {}, theirs[4];
  ours.sa_handler = onFault;
  for (int at = 0; at < 4; at++) sigaction(SIGNALS[at], &ours, theirs + at);
  const int result = sigsetjmp(afterFault, 1);
  if (result == CUDA_SUCCESS) {
    uint3 &block = entry->running->blockIdx;
    // Last to first, since nothing may rely on their order.
    for (block.z = grid.z; block.z--;)
      for (block.y = grid.y; block.y--;)
        for (block.x = grid.x; block.x--;) runBlock(blockSize, blocksRun++ % 2);
  }
  for (int at = 0; at < 4; at++) sigaction(SIGNALS[at], theirs + at, nullptr);
  return CUresult(result);
}

}  // namespace threads
