#pragma once

#include <functional>
#include <vector>

namespace congest {

/// What the function, or the member, gives for each item, in their order.
auto mapped(const auto& items, const auto& function) {
  std::vector<std::decay_t<decltype(std::invoke(function, *std::begin(items)))>> results;
  results.reserve(std::size(items));
  for (const auto& item : items) results.push_back(std::invoke(function, item));
  return results;
}

}  // namespace congest
