// Short-lived files, in the folder that the double was built in.
#pragma once
#include <fcntl.h>
#include <stdio.h>
#include <sys/random.h>
#include <unistd.h>

#include <string>

static std::string uniqueName() {
  unsigned long long bits = 0;
  return getrandom(&bits, sizeof bits, 0) > 0 ? std::to_string(bits) : std::to_string(getpid());
}

static std::string scratchPath(const std::string &name) { return SCRATCH_FOLDER "/" + name; }

// The file appears whole.
static void putFile(const std::string &path, const std::string &bytes) {
  const std::string draft = path + ".draft";
  FILE *file = fopen(draft.c_str(), "w");
  if (!file) return;
  fwrite(bytes.data(), 1, bytes.size(), file);
  fclose(file);
  rename(draft.c_str(), path.c_str());
}

// Reads a file and removes it. A missing one is empty.
static std::string takeFile(const std::string &path) {
  std::string bytes;
  FILE *file = fopen(path.c_str(), "r");
  if (!file) return bytes;
  char piece[1 << 14];
  while (const size_t count = fread(piece, 1, sizeof piece, file)) bytes.append(piece, count);
  fclose(file);
  unlink(path.c_str());
  return bytes;
}
