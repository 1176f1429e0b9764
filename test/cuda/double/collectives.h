// A double of NCCL, whose messages are files. A rank sends at once, and receives when its stream gets that far.
#pragma once
#include <nccl.h>

#include "driver.h"

struct ncclComm {
  std::string name;
  int ranks, rank;
  std::vector<size_t> sent, received;
};

constexpr int PATIENCE_SECONDS = 120;

static std::set<ncclComm_t> communicators;
static int groupDepth;
extern "C" {
// For tests to see which way a collective went.
int ncclDoubleTransfers;
}
// In a group all sends come first, so that their order among the receives does not matter.
static std::vector<std::function<void()>> groupedSends, groupedReceives;

static std::string mailPath(ncclComm_t comm, int from, int to, size_t number) {
  return scratchPath(comm->name + "-" + std::to_string(from) + "-" + std::to_string(to) + "-" + std::to_string(number));
}

static void post(ncclComm_t comm, int peer, const std::string &bytes) {
  putFile(mailPath(comm, comm->rank, peer, comm->sent[peer]++), bytes);
}

static std::string collect(ncclComm_t comm, int peer) {
  const std::string path = mailPath(comm, peer, comm->rank, comm->received[peer]++);
  for (int naps = 0; access(path.c_str(), F_OK) != 0 && naps < PATIENCE_SECONDS * 5000; naps++) usleep(200);
  return takeFile(path);
}

template <class T> static void combineAs(std::string &total, const std::string &next, ncclRedOp_t op) {
  T *a = (T *)total.data();
  for (const T *b = (const T *)next.data(); (const char *)b < next.data() + next.size(); a++, b++) {
    // Like NCCL's, min and max pass over NaN.
    if (op == ncclSum || op == ncclProd) *a = op == ncclSum ? *a + *b : *a * *b;
    else if (*a != *a || (op == ncclMin ? *b < *a : *b > *a)) *a = *b;
  }
}

struct ElementType {
  size_t bytes;
  void (*combine)(std::string &, const std::string &, ncclRedOp_t);
};

static ElementType elementType(ncclDataType_t type) {
#define TYPE(name, T) if (type == name) return {sizeof(T), combineAs<T>};
  TYPE(ncclInt8, int8_t) TYPE(ncclUint8, uint8_t) TYPE(ncclInt32, int32_t) TYPE(ncclUint32, uint32_t)
  TYPE(ncclInt64, int64_t) TYPE(ncclUint64, uint64_t) TYPE(ncclFloat32, float) TYPE(ncclFloat64, double)
  return {};
}

const char *ncclGetErrorString(ncclResult_t result) {
  return result == ncclInvalidUsage ? "invalid usage" : result == ncclInvalidArgument ? "invalid argument" : "CUDA error";
}

ncclResult_t ncclGetVersion(int *version) { return *version = NCCL_VERSION_CODE, ncclSuccess; }

ncclResult_t ncclGetUniqueId(ncclUniqueId *id) {
  snprintf(id->internal, sizeof id->internal, "nccl-%s", uniqueName().c_str());
  return ncclSuccess;
}

ncclResult_t ncclCommInitRank(ncclComm_t *made, int ranks, ncclUniqueId id, int rank) {
  if (!context) return ncclUnhandledCudaError;
  if (rank < 0 || rank >= ranks || strncmp(id.internal, "nccl-", 5) != 0) return ncclInvalidArgument;
  const auto comm = new ncclComm{id.internal, ranks, rank, std::vector<size_t>(ranks), std::vector<size_t>(ranks)};
  std::set<std::string> devices;
  for (int peer = 0; peer < ranks; peer++) post(comm, peer, std::to_string(context - contexts));
  for (int peer = 0; peer < ranks; peer++) devices.insert(collect(comm, peer));
  // NCCL takes no two ranks on one GPU.
  if (int(devices.size()) < ranks) return ncclInvalidUsage;
  communicators.insert(*made = comm);
  return ncclSuccess;
}

ncclResult_t ncclGroupStart() { return groupDepth++, ncclSuccess; }

ncclResult_t ncclGroupEnd() {
  if (groupDepth == 0) return ncclInvalidUsage;
  if (--groupDepth > 0) return ncclSuccess;
  for (auto *steps : {&groupedSends, &groupedReceives}) {
    for (const auto &step : *steps) step();
    steps->clear();
  }
  return fault ? ncclUnhandledCudaError : ncclSuccess;
}

// Ranks from `first` up to but not including `last`.
struct Peers {
  int first, last;
};

// Sends to some ranks, and combines what some send.
static ncclResult_t transfer(const void *from, Peers targets, void *to, Peers sources, size_t count,
                             ncclDataType_t type, ncclRedOp_t op, ncclComm_t comm, cudaStream_t stream) {
  const ElementType element = elementType(type);
  const size_t bytes = count * element.bytes;
  const auto isValid = [&](Peers peers, const void *buffer) {
    return peers.first == peers.last ||
           (peers.first >= 0 && peers.last <= comm->ranks && (!bytes || deviceMemory.holds(size_t(buffer), bytes)));
  };
  if (!communicators.count(comm) || !streams.count(stream) || !element.bytes || op > ncclMin) return ncclInvalidArgument;
  if (!isValid(targets, from) || !isValid(sources, to)) return ncclInvalidArgument;
  ncclDoubleTransfers++;
  ncclGroupStart();
  groupedSends.push_back([=] {
    stream->finish();
    for (int peer = targets.first; peer < targets.last; peer++) post(comm, peer, std::string((const char *)from, bytes));
  });
  groupedReceives.push_back([=] {
    stream->add([=] {
      std::string total;
      for (int peer = sources.first; peer < sources.last; peer++) {
        const std::string next = collect(comm, peer);
        REQUIRE(next.size() == bytes, LAUNCH_FAILED);
        if (peer == sources.first) total = next;
        else element.combine(total, next, op);
      }
      REQUIRE(total.empty() || deviceMemory.holds(size_t(to), bytes), ILLEGAL_ADDRESS);
      total.copy((char *)to, total.size());
      return CUDA_SUCCESS;
    });
  });
  return ncclGroupEnd();
}

static Peers everyone(ncclComm_t comm) { return {0, communicators.count(comm) ? comm->ranks : 0}; }

ncclResult_t ncclAllReduce(const void *from, void *to, size_t count, ncclDataType_t type, ncclRedOp_t op,
                           ncclComm_t comm, cudaStream_t stream) {
  return transfer(from, everyone(comm), to, everyone(comm), count, type, op, comm, stream);
}

ncclResult_t ncclReduce(const void *from, void *to, size_t count, ncclDataType_t type, ncclRedOp_t op, int root,
                        ncclComm_t comm, cudaStream_t stream) {
  const Peers sources = communicators.count(comm) && comm->rank == root ? everyone(comm) : Peers{};
  return transfer(from, {root, root + 1}, to, sources, count, type, op, comm, stream);
}

ncclResult_t ncclSend(const void *from, size_t count, ncclDataType_t type, int peer, ncclComm_t comm,
                      cudaStream_t stream) {
  return transfer(from, {peer, peer + 1}, nullptr, {}, count, type, ncclSum, comm, stream);
}

ncclResult_t ncclRecv(void *to, size_t count, ncclDataType_t type, int peer, ncclComm_t comm, cudaStream_t stream) {
  return transfer(nullptr, {}, to, {peer, peer + 1}, count, type, ncclSum, comm, stream);
}
