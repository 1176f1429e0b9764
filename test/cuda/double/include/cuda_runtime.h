// nccl.h includes CUDA's runtime headers, which PyPI's packages hold only in part. This is all that it needs of them.
#pragma once
#include <stddef.h>
typedef struct CUstream_st *cudaStream_t;
typedef struct CUevent_st *cudaEvent_t;
