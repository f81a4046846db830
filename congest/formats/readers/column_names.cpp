#include "congest/formats/readers/column_names.hpp"

#include <map>

#include "congest/formats/text/number.hpp"
#include "congest/support/mapped.hpp"

namespace congest::formats {
namespace {

// clang-format off
constexpr std::pair<std::string_view, std::string_view> side_words[] = {
    {"source", "target"}, {"source", "destination"}, {"source", "dest"}, {"source", "sink"}, {"src", "dst"},
    {"src", "dest"}, {"src", "tgt"}, {"from", "to"}, {"origin", "destination"}, {"origin", "dest"},
    {"start", "end"}, {"tail", "head"}, {"init", "term"}, {"local", "remote"}, {"left", "right"},
    {"first", "second"}, {"departure", "arrival"}, {"1", "2"}, {"a", "b"}, {"a", "z"},
    {"u", "v"}, {"i", "j"}};
// clang-format on

/// "From Node ID" and "from_city" as "from".
std::string bare_column_name(std::string_view cell) {
  std::string name = squeezed(cell);
  for (const std::string_view filler : {"id", "name", "label", "node", "vertex", "city"}) {
    if (name.size() > filler.size() && name.ends_with(filler)) name.resize(name.size() - filler.size());
    if (name.size() > filler.size() && name.starts_with(filler)) name.erase(0, filler.size());
  }
  return name;
}

}  // namespace

std::string squeezed(std::string_view name) {
  std::string letters = lower_case(name);
  std::erase_if(letters, [](char c) { return !is_letter(c) && !is_digit(c) && (c & 0x80) == 0; });
  return letters;
}

std::optional<std::array<std::string_view, 2>> ends_by_name(const Source& source) {
  const auto given = source.named_ends();
  const auto is_position = [](std::string_view word) { return whole_number(word).value_or(0) > 0; };
  return given && std::ranges::all_of(*given, is_position) ? std::nullopt : given;
}

std::optional<ColumnPair> named_ends(const Source& source, const Row& header) {
  const auto given = ends_by_name(source);
  const std::vector<std::string> names = mapped(header.cells, given ? lower_case : bare_column_name);
  const auto find = [&](std::initializer_list<std::string_view> choices) {
    for (const std::string_view choice : choices) {
      const auto found = std::find(names.begin(), names.end(), choice);
      if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
    }
    return names.size();
  };
  const std::size_t from = given ? find({lower_case((*given)[0])})
                                 : find({"source", "src", "from", "origin", "u", "tail", "start", "init"});
  const std::size_t to =
      given ? find({lower_case((*given)[1])})
            : find({"target", "tgt", "dst", "dest", "destination", "to", "v", "head", "end", "sink", "term"});
  if (from < names.size() && to < names.size() && from != to) return ColumnPair{from, to};
  return std::nullopt;
}

std::vector<SidePair> side_pairs(const Row& header) {
  constexpr std::size_t longest_name = 64;
  std::map<std::string, std::size_t> columns;
  for (std::size_t at = 0; at < header.width(); ++at) {
    if (header[at].size() <= longest_name && !is_number(header[at]))
      columns.emplace(squeezed(header[at]), at);
  }
  std::vector<SidePair> pairs;
  for (const auto& [name, column] : columns) {
    for (const auto& [first, second] : side_words) {
      for (std::size_t at = name.find(first); at != name.npos && name.size() > 1;
           at = name.find(first, at + 1)) {
        const auto other = columns.find(std::string(name).replace(at, first.size(), second));
        if (other != columns.end())
          pairs.push_back({{column, other->second}, std::string(name).erase(at, first.size())});
      }
    }
  }
  std::ranges::stable_sort(pairs, {}, &SidePair::columns);
  return pairs;
}

bool names_node(std::string_view name) {
  return is_one_of(bare_column_name(name), {"", "id", "name", "label", "node", "vertex", "city", "router",
                                            "switch", "device", "host", "station", "airport", "ip"});
}

bool names_detail(std::string_view name) {
  std::string bare = bare_column_name(name);
  while (!bare.empty() && is_digit(bare.back())) bare.pop_back();
  return is_one_of(bare, {"port", "socket", "interface", "if", "slot", "time", "timestamp", "date", "year",
                          "type", "score", "lat", "lon", "lng", "latitude", "longitude"});
}

bool names_total(std::string_view name) {
  return !name.empty() && name[0] != lower_letter(name[0]) &&
         is_one_of(squeezed(name), {"total", "totals", "grandtotal", "totalresult", "all", "sum"});
}

}  // namespace congest::formats
