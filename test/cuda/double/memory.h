// The allocations of the emulated device, and the host's pinned memory.
#pragma once
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <map>

#include "threads.h"

// Each allocation ends at a page that may not be touched.
class Allocations {
  static constexpr size_t ALIGNMENT = 256;
  const size_t page = getpagesize();
  std::map<size_t, size_t> sizes;

  static size_t roundUp(size_t bytes, size_t unit) { return (bytes + unit - 1) / unit * unit; }

 public:
  size_t used = 0;

  size_t allocate(size_t bytes) {
    const size_t mapped = roundUp(bytes, page);
    char *base = (char *)mmap(0, mapped + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (base == MAP_FAILED) return 0;
    mprotect(base + mapped, page, PROT_NONE);
    const size_t address = size_t(memset(base, threads::GARBAGE, mapped)) + mapped - roundUp(bytes, ALIGNMENT);
    used += sizes[address] = bytes;
    return address;
  }

  bool free(size_t address) {
    const auto found = sizes.find(address);
    if (found == sizes.end()) return false;
    munmap((void *)(address / page * page), roundUp(found->second, page) + page);
    used -= found->second;
    sizes.erase(found);
    return true;
  }

  bool holds(size_t address, size_t bytes) const {
    auto found = sizes.upper_bound(address);
    return found != sizes.begin() && (--found, address + bytes <= found->first + found->second);
  }
};

static Allocations deviceMemory, pinnedMemory;
