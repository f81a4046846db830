// Node-link JSON has no standard. This reads what NetworkX, D3, Cytoscape, vis.js, Graphology and the JSON
// Graph Format write: a list of nodes, and a list of edges that name their ends by id, name or position.

#include <fmt/format.h>

#include "congest/formats/build/attributes.hpp"
#include "congest/formats/readers/readers.hpp"
#include "congest/formats/text/json_items.hpp"

namespace congest::formats {
namespace {

class NodeLinkReader {
 public:
  explicit NodeLinkReader(Source& source) : source_(source), graph_(source) {}

  Graph read() {
    if (!for_each_json_item(source_, [this](const JsonItem& item) { take(item); }) && !edge_list_) {
      source_.fail(source_.text().data(), "this JSON has no list of 'edges' or 'links'");
    }
    if (copy_place_ != nullptr && copy_digest_ != digest_) {
      source_.fail(copy_place_, "the file reads two ways: its 'edges' and its 'links' differ. Remove one");
    }
    declare_nodes();
    return graph_.finish();
  }

 private:
  struct Node {
    Place place;
    std::string name;
    Coordinates coordinates;
  };

  void take(const JsonItem& item) {
    const bool mixed_list = item.list == "elements";
    if (item.list == "nodes" || item.list == "vertices" || (mixed_list && !item.find({"source"}))) {
      const JsonItem::Field* id = item.find({"id", "key", ""});
      const JsonItem::Field* name = id ? id : item.find({"name", "label"});
      nodes_.push_back({item.place, name ? name->text : std::to_string(nodes_.size())});
      for (const auto& field : item.fields)
        nodes_.back().coordinates.take(field.name, field.text, Rising::downwards);
      any_id_ = any_id_ || id != nullptr;
      return;
    }
    if (!edge_list_) edge_list_ = item.list;
    // Some files, ours among them, hold the same edges under both keys.
    const bool is_copy = item.list != *edge_list_;
    std::size_t digest = 0;
    for (const auto& field : item.fields) digest = digest * 31 + std::hash<std::string>()(field.text);
    (is_copy ? copy_digest_ : digest_) += digest;
    if (!is_copy) return take_edge(item);
    if (copy_place_ == nullptr) copy_place_ = item.place;
  }

  void take_edge(const JsonItem& item) {
    const bool is_tuple =
        item.fields.size() >= 2 && item.fields[0].name.empty() && item.fields[1].name.empty();
    const JsonItem::Field* from = is_tuple ? &item.fields[0] : item.find({"source", "from", "src", "u"});
    const JsonItem::Field* to = is_tuple ? &item.fields[1] : item.find({"target", "to", "dst", "v"});
    if (!from || !to || from->text.empty() || to->text.empty()) {
      source_.fail(item.place,
                   fmt::format("this edge has no '{}'", from && !from->text.empty() ? "target" : "source"));
    }
    if (is_tuple && item.fields.size() > 3 && item.fields[3].name.empty()) {
      source_.fail(item.place,
                   "an edge that is a list has to be [source, target] or [source, target, weight]");
    }
    for (const auto& field : item.fields) {
      if (&field != from && &field != to)
        graph_.attribute(field.name.empty() ? "weight" : field.name, field.text);
    }
    graph_.edge(item.place, from->text, to->text);
    for (const JsonItem::Field* end : {from, to}) {
      const std::uint64_t position = whole_number(end->text).value_or(UINT64_MAX);
      if (position >= last_position_) last_position_ = position, last_position_at_ = item.place;
    }
  }

  /// Ends that are all numbers are positions in the list of nodes, unless those have numbers as their ids.
  void declare_nodes() {
    const bool numeric_ids = any_id_ && std::any_of(nodes_.begin(), nodes_.end(),
                                                    [](const Node& node) { return all_digits(node.name); });
    const bool by_position = !nodes_.empty() && !numeric_ids && last_position_ != UINT64_MAX;
    if (by_position && last_position_ >= nodes_.size()) {
      source_.fail(last_position_at_, fmt::format("an edge names position {}, but the nodes are at 0 to {}",
                                                  last_position_, nodes_.size() - 1));
    }
    for (std::size_t at = 0; at < nodes_.size(); ++at) {
      const Node& node = nodes_[at];
      const std::string key = by_position ? std::to_string(at) : node.name;
      graph_.node(node.place, key, by_position ? node.name : "");
      graph_.place(key, node.coordinates);
    }
  }

  Source& source_;
  KeyedGraph graph_;
  std::vector<Node> nodes_;
  bool any_id_ = false;
  std::optional<std::string> edge_list_;
  std::size_t digest_ = 0;
  std::size_t copy_digest_ = 0;
  Place copy_place_ = nullptr;
  /// The greatest end of an edge, or UINT64_MAX if one is no number.
  std::uint64_t last_position_ = 0;
  Place last_position_at_ = nullptr;
};

}  // namespace

// A list of lists is left to the tables, which tell a matrix from edges.
bool is_node_link(const Source& source) {
  // The line "/* note */ graph" would pass for a comment here, and the brace after it for JSON.
  if (is_dot(source)) return false;
  Lines lines(source.text(), "/");
  if (!lines.next() || (!lines[0].starts_with('{') && !lines[0].starts_with('['))) return false;
  const std::string_view text(lines.place(), source.end() + 1);
  const std::size_t first = text.find_first_not_of("[ \t\n");
  const std::size_t deepest_table = 2;
  if (first == text.npos ||
      static_cast<std::size_t>(std::count(text.begin(), text.begin() + first, '[')) > deepest_table)
    return true;
  return text[first] == '{';
}

Graph read_node_link(Source& source) { return NodeLinkReader(source).read(); }

}  // namespace congest::formats
