// Work is put off until somebody waits for it, so that a missing wait gives a wrong result.
#pragma once
#include <cuda.h>

#include <deque>
#include <functional>
#include <set>

// As on a GPU, a kernel's fault fails every later call.
static CUresult fault = CUDA_SUCCESS;

struct CUstream_st {
  std::deque<std::function<CUresult()>> queue;
  size_t started = 0;

  size_t end() const { return started + queue.size(); }

  CUresult runUntil(size_t position) {
    while (started < position && !fault) {
      const auto work = std::move(queue.front());
      queue.pop_front();
      started++;
      fault = work();
    }
    return fault;
  }

  CUresult finish() { return runUntil(end()); }

  CUresult add(std::function<CUresult()> work) {
    queue.push_back(std::move(work));
    return CUDA_SUCCESS;
  }
};

struct CUevent_st {
  CUstream stream = nullptr;
  size_t position = 0;
};

static std::set<CUstream> streams;
static std::set<CUevent> events;
