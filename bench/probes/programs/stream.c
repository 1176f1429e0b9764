// What memory can do, by plain loops on all cores. It prints the best GB/s of reading, scaling and a triad.
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { LENGTH = 1 << 25, ROUNDS = 15 };

static float *filled(void) {
  float *array = aligned_alloc(1 << 21, LENGTH * sizeof(float));
  madvise(array, LENGTH * sizeof(float), MADV_HUGEPAGE);
  for (int i = 0; i < LENGTH; i++) array[i] = 1;
  return array;
}

int main(void) {
  float *x = filled(), *y = filled(), *out = filled(), sum = 0;
  for (int arrays = 1; arrays <= 3; arrays++) {
    double least = 1e9;
    for (int round = 0; round < ROUNDS; round++) {
      double began = omp_get_wtime();
      if (arrays == 1) {
#pragma omp parallel for simd simdlen(64) reduction(+ : sum)
        for (int i = 0; i < LENGTH; i++) sum += x[i];
      } else if (arrays == 2) {
#pragma omp parallel for simd
        for (int i = 0; i < LENGTH; i++) out[i] = x[i] * 3;
      } else {
#pragma omp parallel for simd
        for (int i = 0; i < LENGTH; i++) out[i] = x[i] + y[i] * 3;
      }
      double seconds = omp_get_wtime() - began;
      if (seconds < least) least = seconds;
    }
    printf("%f\n", arrays * sizeof(float) * LENGTH / least / 1e9);
  }
  return sum > 0 && out[1] == 4 ? 0 : 1;
}
