// A table may have more than two columns that could be the ends, as in router1,port1,router2,port2.

#include <fmt/format.h>

#include <map>
#include <set>

#include "congest/formats/build/edge_set.hpp"
#include "congest/formats/readers/edge_columns.hpp"
#include "congest/support/mapped.hpp"

namespace congest::formats {
namespace {

/// Each pair of columns is compared with the others, so those of a very wide table are not all tried.
constexpr std::size_t most_rivals = 24;

[[noreturn]] void fail_rivals(const Source& source, const Row& header, ColumnPair one, ColumnPair other) {
  source.fail(
      header.place,
      fmt::format(
          "the ends of the edges could be {} and {}, or {} and {}. Choose with --ends {},{} or --ends {},{}",
          shown(header[one.first]), shown(header[one.second]), shown(header[other.first]),
          shown(header[other.second]), one.first + 1, one.second + 1, other.first + 1, other.second + 1));
}

bool have_common_column(ColumnPair a, ColumnPair b) {
  return a.first == b.first || a.first == b.second || a.second == b.first || a.second == b.second;
}

/// Whether each name in `nodes` always has the same value in `other`, as a gene has its chromosome.
bool describes(Rows rows, ColumnPair other, ColumnPair nodes) {
  std::map<std::string_view, std::string_view> values;
  const auto fits = [&](std::string_view name, std::string_view value) {
    return name.empty() || values.emplace(name, value).first->second == value;
  };
  const auto row_fits = [&](const Row& row) {
    return fits(row[nodes.first], row[other.first]) && fits(row[nodes.second], row[other.second]);
  };
  // Names that never come again fit anything.
  return std::ranges::all_of(rows, row_fits) && (values.size() < 2 * rows.size() || nodes < other);
}

/// How many edges the columns would give, without loops and repeats.
std::size_t simple_edges(Rows rows, ColumnPair ends) {
  std::set<std::pair<std::string_view, std::string_view>> edges;
  for (const Row& row : rows) {
    if (row[ends.first] != row[ends.second]) edges.emplace(row[ends.first], row[ends.second]);
  }
  return edges.size();
}

}  // namespace

std::optional<ColumnPair> ends_by_header(const Source& source, const Row& header, Rows rows,
                                         std::optional<std::size_t> weight, ColumnPair first) {
  std::vector<SidePair> pairs = side_pairs(header);
  const auto any_pair = [&](const auto& test) { return std::ranges::any_of(pairs, test); };
  const auto is_apart = [&](ColumnPair columns) {
    return !any_pair([&](const SidePair& pair) { return have_common_column(pair.columns, columns); });
  };
  // "start" and "end" may be times, and in from,to,source the first and the last are no pair.
  if (const auto named = named_ends(source, header)) {
    const bool is_pair = any_pair([&](const SidePair& pair) { return pair.columns == *named; });
    if (is_pair ? !same_word(header[named->first], "start") : is_apart(*named)) return named;
  }
  std::erase_if(pairs, [&](const SidePair& pair) {
    const auto [from, to] = pair.columns;
    const bool by_default = is_one_of(pair.subject, {"v", "x", "y", "z", "var", "col", "column"});
    return by_default || weight == from || weight == to || names_detail(pair.subject) ||
           (!names_node(pair.subject) && is_mostly(rows, from, CellKind::fraction));
  });
  if (any_pair([](const SidePair& pair) { return names_node(pair.subject); })) {
    std::erase_if(pairs, [](const SidePair& pair) { return !names_node(pair.subject); });
  } else if (is_apart(first)) {
    // In person,friend,age1,age2 the pair may only describe the columns before it.
    const auto links_up = [&](const SidePair& pair) {
      return share_a_name(rows, pair.columns.first, pair.columns.second);
    };
    if (!any_pair(links_up)) return std::nullopt;
    if (links_up({first})) pairs.insert(pairs.begin(), {first});
  }
  if (pairs.empty()) return std::nullopt;
  pairs.resize(std::min(pairs.size(), most_rivals));
  for (const SidePair& pair : pairs) {
    const auto disagrees = [&](const SidePair& other) {
      return &other != &pair && !describes(rows, other.columns, pair.columns);
    };
    if (!any_pair(disagrees)) return pair.columns;
  }
  fail_rivals(source, header, pairs[0].columns, pairs[1].columns);
}

void require_no_rival_ends(const Source& source, const Row& header, Rows rows, const EdgeColumns& columns) {
  const ColumnPair ends{columns.from, columns.to};
  std::vector<std::size_t> free{ends.first, ends.second};
  for (std::size_t at = ends.second + 1; at < header.width() && free.size() < most_rivals; ++at) {
    const bool is_ignored_weight =
        ignores_weights(source) && at + 1 == header.width() && is_number(rows[0][at]);
    if (at != columns.weight && !is_ignored_weight && !is_blank(rows, at)) free.push_back(at);
  }
  // Single letters, as in a,b,km,min, name nothing but the ends.
  if (free.size() == 2 ||
      is_one_of(squeezed(header[ends.first]) + squeezed(header[ends.second]), {"ab", "ij"}))
    return;
  const auto names = mapped(free, [&](std::size_t column) { return names_in(rows, column); });
  const bool link_up = share_a_name(names[0], names[1]);
  for (std::size_t a = 0; a < free.size(); ++a) {
    for (std::size_t b = std::max<std::size_t>(a + 1, 2); b < free.size(); ++b) {
      if (names_detail(header[free[b]]) || !share_a_name(names[a], names[b])) continue;
      // Small numbers meet by chance, and so do the words of two further columns.
      const bool words = is_mostly(rows, free[b], CellKind::word);
      const bool is_rival = words ? a < 2 || !link_up
                                  : columns.weight != ends.second + 1 && (b == 2 || !link_up) &&
                                        simple_edges(rows, {free[a], free[b]}) >= simple_edges(rows, ends);
      if (is_rival) fail_rivals(source, header, ends, {free[a], free[b]});
    }
  }
  const bool from_is_detail = names_detail(header[ends.first]);
  const bool to_is_detail = names_detail(header[ends.second]);
  if (from_is_detail != to_is_detail)
    fail_rivals(source, header, ends, {from_is_detail ? ends.second : ends.first, free[2]});
}

}  // namespace congest::formats
