#include "congest/support/unknown_name.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "congest/error.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

/// Edits between two names, where a swap of neighbours is one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) { return a[i - 1] == b[j - 1]; };
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] =
          std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

std::string without_punctuation(std::string_view name) {
  std::string bare = lower_case(name);
  std::erase_if(bare, [](char c) { return std::string_view("-_ .()").find(c) != std::string_view::npos; });
  return bare;
}

}  // namespace

std::string did_you_mean(std::string_view given, std::span<const std::string_view> valid,
                         std::span<const Synonym> synonyms) {
  const std::string typed = without_punctuation(given);
  // A third of the letters may be wrong. Failing that, one name may be the start of the other.
  const std::size_t most_edits = std::min<std::size_t>(typed.size() / 3, 3);
  std::size_t best = SIZE_MAX;
  std::string_view meant;
  const auto consider = [&](std::string_view spelling, std::string_view name) {
    const std::string known = without_punctuation(spelling);
    const std::size_t edits = edit_distance(typed, known);
    const bool is_start =
        std::min(typed.size(), known.size()) >= 3 && (known.starts_with(typed) || typed.starts_with(known));
    if (edits < best && (edits <= most_edits || is_start)) best = edits, meant = name;
  };
  for (const std::string_view name : valid) consider(name, name);
  for (const auto& [other, name] : synonyms) {
    if (std::ranges::find(valid, name) != valid.end()) consider(other, name);
  }
  return meant.empty() ? "" : fmt::format(" Did you mean '{}'?", meant);
}

void fail_unknown_name(std::string_view kind, std::string_view given, std::span<const std::string_view> valid,
                       std::span<const Synonym> synonyms) {
  std::string all;
  for (const std::string_view name : valid) all += fmt::format("{}{}", all.empty() ? "" : ", ", name);
  throw InputError(fmt::format("unknown {} '{}'.{}\nThe choices are: {}", kind, printable(given),
                               did_you_mean(given, valid, synonyms), all));
}

}  // namespace congest
