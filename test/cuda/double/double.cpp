// One library that stands in for the CUDA driver, NVRTC and NCCL. It is one unit, since that compiles fastest.
#include "collectives.h"
#include "compiler.h"
#include "driver.h"
