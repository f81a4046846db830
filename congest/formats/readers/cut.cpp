#include <fmt/format.h>

#include <map>
#include <numeric>

#include "congest/breakdown.hpp"
#include "congest/error.hpp"
#include "congest/formats/text/decode.hpp"
#include "congest/graph/shuffled_ids.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

/// Collects nodes by the names that the user knows them by.
class CutSide {
 public:
  explicit CutSide(const Graph& graph) {
    for (NodeId node = 0; node < graph.node_count(); ++node) {
      const std::string label = graph.label(node);
      by_label_.emplace(label, node);
      if (const auto number = parse_as<std::uint64_t>(label)) by_number_.emplace(*number, node);
    }
  }

  bool add_label(std::string_view label) {
    const auto [first, last] = by_label_.equal_range(label);
    for (auto entry = first; entry != last; ++entry) nodes.push_back(entry->second);
    return first != last;
  }

  void add(std::string_view item) {
    if (add_label(item)) return;
    item = without_blanks(item);
    if (add_label(item)) return;
    const std::size_t dash = item.find('-');
    const auto low = parse_as<std::uint64_t>(item.substr(0, dash));
    const auto high = dash == std::string_view::npos ? low : parse_as<std::uint64_t>(item.substr(dash + 1));
    if (!low || !high || (low == high && !by_number_.contains(*low))) {
      throw InputError(fmt::format("--cut: no node is named '{}'", item));
    }
    if (*low > *high || !by_number_.contains(*low) || !by_number_.contains(*high)) {
      throw InputError(fmt::format("--cut: the range {} must run from one node up to another", item));
    }
    const auto end = by_number_.upper_bound(*high);
    for (auto entry = by_number_.lower_bound(*low); entry != end; ++entry) nodes.push_back(entry->second);
  }

  std::vector<NodeId> nodes;

 private:
  std::multimap<std::string, NodeId, std::less<>> by_label_;
  std::multimap<std::uint64_t, NodeId> by_number_;
};

}  // namespace

std::vector<NodeId> parse_cut(const Graph& graph, const std::string& text) {
  CutSide side(graph);
  if (side.add_label(text)) return side.nodes;
  if (text == "half") {
    side.nodes.resize(graph.node_count() / 2);
    std::iota(side.nodes.begin(), side.nodes.end(), NodeId{0});
    side.nodes = after_shuffle(graph, std::move(side.nodes));
  } else if (text.starts_with('@')) {
    const std::string path = text.substr(1);
    const formats::Source file(path, formats::read_bytes(path), {});
    for (const std::string_view line : split(file.text(), '\n')) {
      if (!without_blanks(line).empty()) side.add(line);
    }
  } else {
    for (const std::string_view item : split(text, ',')) side.add(item);
  }
  return side.nodes;
}

}  // namespace congest
