#pragma once

#include <array>
#include <boost/dynamic_bitset.hpp>

#include "congest/formats/build/edge_set.hpp"

namespace congest::formats {

/// `weight`, its six stand-ins in order of preference, and last any of them with a unit or the like.
inline constexpr std::size_t weight_ranks = 8;

/// The place of a column's or attribute's name among those that may hold the weight, `--weight` considered.
std::optional<std::size_t> weight_rank(const Source& source, std::string_view name);

/// Tells the user which of the edges' `names` the weights come from, and fails if `--weight` names none.
/// `kind` is "column" or "attribute"; `chosen` is empty if there are no weights.
void report_weight_choice(Source& source, Place place, std::string_view kind, std::string_view chosen,
                          const std::vector<std::string>& names);

/// Edges with named attributes. Which one is the weight is known only once all edges are.
class AttributedEdges {
 public:
  explicit AttributedEdges(Source& source) : source_(source) {}

  /// Belongs to the next edge that is added. A later value replaces an earlier one of the same name.
  void attribute(std::string_view name, std::string_view value);
  void add(Place place, NodeId a, NodeId b);
  std::size_t size() const { return ends_.size(); }
  /// With `tokens`, the ends are indices into it.
  void move_to(EdgeSet& edges, const std::vector<NodeId>& tokens = {});

 private:
  struct Ends {
    Place place;
    NodeId a;
    NodeId b;
  };
  struct Candidate {
    std::string name;
    /// One for each edge up to the last that has the attribute.
    std::vector<std::string> values;
  };
  const Candidate* choose() const;

  Source& source_;
  std::vector<Ends> ends_;
  std::array<Candidate, weight_ranks> candidates_;
  TextIndex names_;
  std::vector<std::optional<std::size_t>> ranks_;
};

/// A graph whose file declares nodes under keys, which its edges refer to, in any order.
class KeyedGraph {
 public:
  explicit KeyedGraph(Source& source) : source_(source), edges_(source) {}

  /// The labels name the nodes if all have one and no two are equal. Otherwise the keys do.
  void node(Place place, std::string_view key, std::string_view label = {});
  /// For a node that has been declared.
  void place(std::string_view key, const Coordinates& coordinates);
  void attribute(std::string_view name, std::string_view value) { edges_.attribute(name, value); }
  void edge(Place place, std::string_view from, std::string_view to);
  /// For ends that are numbered in the order in which the keys first came.
  void edge(Place place, NodeId from, NodeId to) { edges_.add(place, from, to); }
  std::size_t node_count() const { return declared_.size(); }
  std::size_t edge_count() const { return edges_.size(); }
  Graph finish();

 private:
  NodeId key_index(std::string_view key);

  Source& source_;
  AttributedEdges edges_;
  TextIndex keys_;
  boost::dynamic_bitset<> is_declared_;
  std::vector<NodeId> declared_;
  TextIndex labels_;
  PlacedNodes placed_;
};

}  // namespace congest::formats
