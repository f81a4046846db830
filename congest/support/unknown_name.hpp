#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace congest {

/// What people also call the thing that has this `name`.
struct Synonym {
  std::string_view other;
  std::string_view name;
};

/// " Did you mean 'x'?" for the valid name that `given` is close to, itself or through a synonym. Empty if
/// none is.
std::string did_you_mean(std::string_view given, std::span<const std::string_view> valid,
                         std::span<const Synonym> synonyms = {});

/// Throws an `InputError` that offers a close name, and lists the valid ones.
[[noreturn]] void fail_unknown_name(std::string_view kind, std::string_view given,
                                    std::span<const std::string_view> valid,
                                    std::span<const Synonym> synonyms = {});

/// The item with this `name`, or else that error. An item's `other_names` are synonyms too.
template <class Items>
const auto& find_named(std::string_view kind, const Items& items, std::string_view name,
                       std::vector<Synonym> synonyms = {}) {
  std::vector<std::string_view> names;
  for (const auto& item : items) {
    if (names.emplace_back(item.name) == name) return item;
    if constexpr (requires { item.other_names; }) {
      for (const auto& other : item.other_names) synonyms.push_back({other, item.name});
    }
  }
  fail_unknown_name(kind, name, names, synonyms);
}

}  // namespace congest
