// CUDA C++ for g++. It includes no standard header, so that a module compiles quickly and, as under NVRTC, can use none.
#pragma once
#include "module.h"

#define __global__
#define __device__
#define __forceinline__ inline
#define __launch_bounds__(...)
#define __align__(bytes) __attribute__((aligned(bytes)))
// Blocks run one after another, so they can all use one copy.
#define __shared__ static __attribute__((section("shared_memory")))

namespace shim {
static Running running;
__shared__ __attribute__((used)) char neverEmpty;
extern "C" __attribute__((visibility("hidden"))) char __start_shared_memory[], __stop_shared_memory[];

template <class To, class From> inline To bitsAs(From from) {
  To to{};
  __builtin_memcpy(&to, &from, sizeof from < sizeof to ? sizeof from : sizeof to);
  return to;
}

template <class T> constexpr Parameter parameter{sizeof(T), false};
template <class T> constexpr Parameter parameter<T *>{sizeof(T *), true};

template <auto kernel> struct Caller;
template <class... Types, void (*kernel)(Types...)> struct Caller<kernel> {
  static constexpr Parameter parameters[] = {parameter<Types>..., {}};
  template <unsigned... at> static void call(void **values) { kernel(*(Types *)values[at]...); }
  static void run(void **values) { call<__integer_pack(sizeof...(Types))...>(values); }
};
}  // namespace shim

#define EXPORT_KERNEL(name, maxThreads)                                                          \
  extern "C" __attribute__((visibility("default"))) const Entry entry_of_##name = {              \
      shim::Caller<name>::run, shim::Caller<name>::parameters, maxThreads, &shim::running,       \
      shim::__start_shared_memory, shim::__stop_shared_memory};

static const uint3 &threadIdx = shim::running.threadIdx, &blockIdx = shim::running.blockIdx;
static const uint3 &blockDim = shim::running.blockDim, &gridDim = shim::running.gridDim;

#define __syncthreads() shim::running.barrier(__LINE__)

template <class T> T __shfl_sync(unsigned mask, T value, int lane) {
  return shim::bitsAs<T>(shim::running.shuffle(mask, shim::bitsAs<unsigned long long>(value), lane & 31));
}
template <class T> T __shfl_xor_sync(unsigned mask, T value, int flip) {
  return __shfl_sync(mask, value, threadIdx.x ^ flip);
}
template <class T> T __shfl_down_sync(unsigned mask, T value, unsigned by) {
  return __shfl_sync(mask, value, threadIdx.x % 32 + by < 32 ? threadIdx.x + by : threadIdx.x);
}
template <class T> T __shfl_up_sync(unsigned mask, T value, unsigned by) {
  return __shfl_sync(mask, value, threadIdx.x % 32 >= by ? threadIdx.x - by : threadIdx.x);
}

// A thread gives way only in a barrier or a shuffle, so these need no lock. Only CUDA's own overloads are here.
#define ATOMIC(name, T, result)          \
  inline T name(T *address, T value) {   \
    const T old = *address;              \
    *address = result;                   \
    return old;                          \
  }
#define INTEGER_ATOMICS(T)                        \
  ATOMIC(atomicMin, T, value < old ? value : old) \
  ATOMIC(atomicMax, T, value > old ? value : old)
#define COMPARE_AND_SWAP(T)                              \
  inline T atomicCAS(T *address, T expected, T value) {  \
    const T old = *address;                              \
    if (old == expected) *address = value;               \
    return old;                                          \
  }
ATOMIC(atomicAdd, int, (unsigned)old + value)
ATOMIC(atomicAdd, unsigned, old + value)
ATOMIC(atomicAdd, unsigned long long, old + value)
ATOMIC(atomicAdd, float, old + value)
ATOMIC(atomicAdd, double, old + value)
INTEGER_ATOMICS(int)
INTEGER_ATOMICS(unsigned)
INTEGER_ATOMICS(long long)
INTEGER_ATOMICS(unsigned long long)
COMPARE_AND_SWAP(int)
COMPARE_AND_SWAP(unsigned)
COMPARE_AND_SWAP(unsigned long long)

struct __align__(16) float4 {
  float x, y, z, w;
};

#define memcpy __builtin_memcpy
#define EXTREMES(T)                             \
  inline T min(T a, T b) { return a < b ? a : b; } \
  inline T max(T a, T b) { return a > b ? a : b; }
EXTREMES(int) EXTREMES(unsigned) EXTREMES(long long) EXTREMES(unsigned long long)

#define MATH_1(name) extern "C" double name(double); extern "C" float name##f(float);
#define MATH_2(name) extern "C" double name(double, double); extern "C" float name##f(float, float);
MATH_1(fabs) MATH_1(floor) MATH_1(ceil) MATH_1(trunc) MATH_1(rint) MATH_1(sqrt)
MATH_1(exp) MATH_1(expm1) MATH_1(log) MATH_1(log1p) MATH_1(sin) MATH_1(cos) MATH_1(tanh)
MATH_2(pow) MATH_2(fmod) MATH_2(copysign)
extern "C" double fma(double, double, double);
extern "C" float fmaf(float, float, float);
