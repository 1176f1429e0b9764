// What a module that g++ has compiled shows to the double of the driver.
#pragma once

struct uint3 {
  unsigned x, y, z;
};

// The thread that is running, and its ways to wait for others.
struct Running {
  uint3 threadIdx, blockIdx, blockDim, gridDim;
  void (*barrier)(int line);
  unsigned long long (*shuffle)(unsigned mask, unsigned long long bits, unsigned lane);
};

struct Parameter {
  unsigned bytes;
  bool isPointer;
};

struct Entry {
  void (*run)(void **parameters);
  const Parameter *parameters;  // Ends with one of no bytes.
  unsigned maxThreads;
  Running *running;
  char *sharedStart, *sharedEnd;
};
