#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "congest/support/platform/memory.hpp"

namespace congest {

/// Storage for one round's payloads. Words never move, and `clear` keeps the memory for the next round.
class WordArena {
 public:
  /// All the arenas of a run add to `run_bytes`, so that the run stops before the machine runs out.
  explicit WordArena(std::atomic<std::uint64_t>& run_bytes) : run_bytes_(&run_bytes) {}

  /// Makes sure that the next `count` words are adjacent, and returns where they start.
  std::uint64_t* reserve(std::size_t count) {
    if (static_cast<std::size_t>(end_ - next_) < count) open_chunk(count);
    return next_;
  }
  void use_up_to(std::uint64_t* end) { next_ = end; }
  void clear() {
    chunks_used_ = 0;
    next_ = end_ = nullptr;
  }

 private:
  struct Free {
    void operator()(std::uint64_t* words) const { free_huge_pages(words); }
  };
  struct Chunk {
    std::unique_ptr<std::uint64_t, Free> words;
    std::size_t count;
  };

  void open_chunk(std::size_t count);

  std::uint64_t* next_ = nullptr;
  std::uint64_t* end_ = nullptr;
  std::vector<Chunk> chunks_;
  std::size_t chunks_used_ = 0;
  std::atomic<std::uint64_t>* run_bytes_;
};

}  // namespace congest
