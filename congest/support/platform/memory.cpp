#include "congest/support/platform/memory.hpp"

#include <fmt/format.h>

#include <new>

#include "congest/error.hpp"
#include "congest/support/platform/os.hpp"
#include "congest/support/text.hpp"

namespace congest {

double memory_limit_bytes() {
  static const double limit = os::memory_limit_bytes();
  return limit;
}

void require_memory(double estimated_bytes, std::string_view job) {
  if (estimated_bytes <= memory_limit_bytes()) return;
  throw ResourceError(fmt::format("{} needs about {} of memory, and this machine allows {}", job,
                                  format_bytes(estimated_bytes), format_bytes(memory_limit_bytes())));
}

void* allocate_in_huge_pages(std::size_t bytes) {
  const std::size_t unit = bytes >= huge_page_bytes / 4 ? huge_page_bytes : cache_line_bytes;
  const std::size_t rounded = (bytes + unit - 1) / unit * unit;
  void* memory = os::allocate_aligned(unit, rounded);
  if (memory == nullptr) throw std::bad_alloc();
  prefer_huge_pages(memory, rounded);
  return memory;
}

}  // namespace congest
