#include "congest/engine/rounds/word_arena.hpp"

#include <algorithm>
#include <bit>

namespace congest {

void WordArena::open_chunk(std::size_t count) {
  while (chunks_used_ < chunks_.size() && chunks_[chunks_used_].count < count) ++chunks_used_;
  if (chunks_used_ == chunks_.size()) {
    // Small at first, for the many tiny runs of a search; then in huge pages, which save most page faults.
    const std::size_t usual = std::size_t{4096} << std::min<std::size_t>(3 * chunks_.size(), 10);
    const std::size_t bytes = std::max(usual, std::bit_ceil(count * sizeof(std::uint64_t)));
    const std::size_t with_index = bytes + bytes / 4;
    require_memory(static_cast<double>(*run_bytes_ += with_index), "holding the messages in flight");
    void* memory = allocate_in_huge_pages(bytes);
    chunks_.push_back({{static_cast<std::uint64_t*>(memory), {}}, bytes / sizeof(std::uint64_t)});
  }
  const Chunk& chunk = chunks_[chunks_used_++];
  next_ = chunk.words.get();
  end_ = next_ + chunk.count;
}

}  // namespace congest
