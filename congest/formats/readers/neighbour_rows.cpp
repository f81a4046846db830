// Courses on the GHS algorithm give a row for each node, of pairs NEIGHBOUR,WEIGHT. A count line may come
// first, and a row may start with its node.

#include <map>

#include "congest/formats/build/edge_set.hpp"
#include "congest/formats/readers/readers.hpp"
#include "congest/support/mapped.hpp"

namespace congest::formats {
namespace {

struct NeighbourRow {
  std::string_view name;
  std::vector<std::pair<std::string_view, Number>> arcs;
};

std::optional<NeighbourRow> neighbour_row(const Lines& line) {
  NeighbourRow row;
  for (std::size_t at = 0; at < line.size(); ++at) {
    std::string_view word = line[at];
    if (word.ends_with(';') || word.ends_with(',') || word.ends_with(':')) word.remove_suffix(1);
    if (word.starts_with('(') && word.ends_with(')')) word = word.substr(1, word.size() - 2);
    const std::size_t mark = word.find_first_of(",:");
    const auto weight = mark == word.npos ? std::nullopt : parse_number(word.substr(mark + 1));
    if (weight) {
      row.arcs.emplace_back(word.substr(0, mark), *weight);
    } else if (at == 0 && mark == word.npos) {
      row.name = word;
    } else {
      return std::nullopt;
    }
  }
  return row;
}

/// One way to name the rows, under which every neighbour is another row.
struct NeighbourReading {
  std::vector<std::string> names;
  std::map<std::pair<NodeId, NodeId>, Number> arcs;

  bool is_symmetric() const {
    return std::ranges::all_of(arcs, [&](const auto& arc) {
      const auto back = arcs.find({arc.first.second, arc.first.first});
      return back != arcs.end() && back->second == arc.second;
    });
  }
};

/// Rows without a name are numbered from `first`.
std::optional<NeighbourReading> neighbour_reading(const std::vector<NeighbourRow>& rows, std::size_t first) {
  NeighbourReading reading;
  TextIndex index;
  for (const NeighbourRow& row : rows) {
    if (row.name.empty() != rows[0].name.empty()) return std::nullopt;
    reading.names.push_back(row.name.empty() ? std::to_string(first + index.size()) : std::string(row.name));
    if (index.add(reading.names.back()) + 1 != reading.names.size()) return std::nullopt;
  }
  for (NodeId node = 0; node < rows.size(); ++node) {
    for (const auto& [name, weight] : rows[node].arcs) {
      const auto other = index.find(name);
      if (!other || other == node || !reading.arcs.emplace(std::pair(node, *other), weight).second)
        return std::nullopt;
    }
  }
  return reading;
}

Graph neighbour_graph(Source& source, const NeighbourReading& reading) {
  source.notice("Each row was read as a node's list of NEIGHBOUR,WEIGHT pairs.");
  NodeNames names(source);
  const auto tokens = mapped(reading.names, [&](const std::string& name) { return names.token(name); });
  EdgeSet edges(source);
  if (reading.is_symmetric()) edges.expect_both_directions();
  for (const auto& [ends, weight] : reading.arcs) edges.add(tokens[ends.first], tokens[ends.second], weight);
  return edges.finish(names);
}

}  // namespace

std::optional<Graph> read_neighbour_rows(Source& source) {
  Lines lines(source.text(), "#%");
  Lines first = lines;
  std::optional<std::uint64_t> count;
  if (first.next() && first.size() <= 2 &&
      first.line().find_first_not_of("0123456789 \t") == std::string_view::npos) {
    count = whole_number(first[0]);
    lines = first;
  }
  std::vector<NeighbourRow> rows;
  std::size_t most_arcs = 0;
  while (lines.next_even_if_blank()) {
    auto row = neighbour_row(lines);
    // Rows of one pair each are a plain list of edges.
    constexpr std::size_t most_short_rows = 4096;
    if (!row || (most_arcs < 2 && rows.size() > most_short_rows)) return std::nullopt;
    most_arcs = std::max(most_arcs, row->arcs.size());
    rows.push_back(std::move(*row));
  }
  if (most_arcs < 2) return std::nullopt;
  // A blank row is a node without edges, or only spacing.
  const auto is_blank_row = [](const NeighbourRow& row) { return row.name.empty() && row.arcs.empty(); };
  while (is_blank_row(rows.back()) && rows.size() != count) rows.pop_back();
  std::vector<NeighbourRow> filled = rows;
  std::erase_if(filled, is_blank_row);
  const bool named = !filled[0].name.empty();
  std::vector<NeighbourReading> one_sided;
  for (const auto* tried : {&filled, &rows}) {
    if (count.value_or(tried->size()) != tried->size() || (tried == &rows && rows.size() == filled.size()))
      continue;
    for (std::size_t start = 0; start < (named ? 1 : 2); ++start) {
      auto reading = neighbour_reading(*tried, start);
      if (reading && reading->is_symmetric()) return neighbour_graph(source, *reading);
      if (reading) one_sided.push_back(std::move(*reading));
    }
  }
  // A triangle with decimal commas has no more rows than its longest has values.
  if (one_sided.size() != 1 || (!named && !count) || one_sided[0].names.size() <= most_arcs)
    return std::nullopt;
  return neighbour_graph(source, one_sided[0]);
}

}  // namespace congest::formats
