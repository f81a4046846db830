#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "congest/edge.hpp"
#include "congest/weight_scale.hpp"

namespace congest {

/// Bounds that every weight of a graph lies within. They set the width of a weight on the wire.
struct WeightRange {
  Weight lowest = 0;
  Weight highest = 0;
};

/// The weights of a complete graph, computed when asked for. Must be symmetric and safe to call from threads.
class WeightRows {
 public:
  virtual ~WeightRows() = default;
  /// Writes the weights from `node` to `first`, `first + 1`, and so on. `node` itself is never among them.
  virtual void fill(NodeId node, NodeId first, std::span<Weight> weights) const = 0;
  /// The same rows with their columns in this order, or null. There `node` can be a column, with any weight
  /// in the graph's range. The result may refer to these rows.
  virtual std::unique_ptr<const WeightRows> with_columns(std::span<const NodeId> /*order*/) const {
    return nullptr;
  }
  /// The next columns from `first` up to `end` that may weigh at most `most`. All that it skips are heavier.
  virtual std::pair<NodeId, NodeId> next_light(NodeId /*node*/, NodeId first, NodeId end,
                                               Weight /*most*/) const {
    return {first, end};
  }
};

/// What `generate_graph` needs to make the same graph again.
struct GraphRecipe {
  std::string family = "uniform";
  NodeId nodes = 0;
  std::uint64_t seed = 1;
  /// The mean degree, for the families that take one.
  std::optional<double> degree;
};

/// Named integers that nodes start with: for each name, the value by node id. The others have 0.
using NodeInputs = std::map<std::string, std::map<NodeId, std::int64_t>, std::less<>>;

/// What a graph has besides its edges. A node program sees only its own inputs.
struct GraphOrigin {
  WeightScale scale;
  /// A name per node, in UTF-8. Empty when the ids are the names.
  std::vector<std::string> labels;
  std::optional<GraphRecipe> recipe;
  /// Where each node is drawn, with y rising upwards. Empty unless the graph's file places them all.
  std::vector<std::array<double, 2>> positions;
  NodeInputs inputs;
  /// The node attributes that are no inputs, each with the reason.
  std::map<std::string, std::string, std::less<>> other_attributes;
  /// The seed that dealt the ids, if `with_shuffled_ids` made the graph. `recipe` gives it as it was before.
  std::optional<std::uint64_t> id_seed;
};

/// One node's edges, in order of neighbour id.
struct GraphRow {
  std::span<const NodeId> neighbours;
  std::span<const Weight> weights;
};

/// Room for one computed row. Each thread needs its own.
class RowBuffer {
  friend class Graph;
  std::vector<NodeId> neighbours_;
  std::vector<Weight> weights_;
  NodeId skipped_ = 0;
  /// The weights of the graph whose row it holds, which is that of `skipped_`.
  std::shared_ptr<const WeightRows> source_;
};

/// An immutable, simple, undirected, weighted graph. Copies share their storage.
class Graph {
 public:
  /// Throws `InputError` on a loop, a repeated pair or an id of `nodes` or more.
  static Graph from_edges(NodeId nodes, std::vector<Edge> edges, GraphOrigin origin = {});
  /// A complete graph in O(n) memory.
  static Graph complete(NodeId nodes, std::shared_ptr<const WeightRows> rows, WeightRange range,
                        GraphOrigin origin = {});

  NodeId node_count() const { return index_.nodes; }
  std::uint64_t edge_count() const;
  bool is_complete() const { return index_.complete; }
  NodeId degree(NodeId node) const {
    return index_.complete ? index_.nodes - 1
                           : static_cast<NodeId>(index_.start[node + 1] - index_.start[node]);
  }
  WeightRange weight_range() const;

  /// The row stays valid until `buffer` is next used.
  GraphRow row(NodeId node, RowBuffer& buffer) const {
    if (index_.start == nullptr) return compute_row(node, buffer);
    const std::size_t start = index_.start[node];
    const std::size_t count = index_.start[node + 1] - start;
    return {{index_.neighbours + start, count}, {index_.weights + start, count}};
  }
  /// In a complete graph, the weights from `node` to the `room.size()` nodes from `first` on, which must all
  /// lie on one side of it. They are put in `room` if they have to be computed.
  std::span<const Weight> weights(NodeId node, NodeId first, std::span<Weight> room) const;
  /// Null unless the weights are computed.
  const WeightRows* weight_rows() const;
  /// The place of `neighbour` in the row of `node`, if there is such an edge.
  std::optional<NodeId> port(NodeId node, NodeId neighbour) const;
  std::optional<Weight> weight(NodeId a, NodeId b) const;
  /// Visits each edge once, in order of (low, high).
  void for_each_edge(const std::function<void(const Edge&)>& visit) const;

  const GraphOrigin& origin() const { return *origin_; }
  std::string label(NodeId node) const;
  /// 0 where none was given. Throws `InputError` for an attribute of the graph's file that is no input.
  std::int64_t input(NodeId node, std::string_view name) const;

  // Each of these gives a changed copy.

  Graph with_origin(GraphOrigin origin) const;
  /// As in `with_inputs({{"source", {{0, 1}}}})`. Inputs with other names stay.
  Graph with_inputs(const NodeInputs& inputs) const;
  /// Deals the ids at random. Each node keeps its label, position, inputs and edges.
  Graph with_shuffled_ids(std::uint64_t seed) const;

 private:
  friend class RowIndex;
  struct Storage;
  /// The parts of the storage that every message's route needs. Computed graphs have no arrays.
  struct Index {
    NodeId nodes;
    bool complete;
    const std::size_t* start;
    const NodeId* neighbours;
    const Weight* weights;
  };

  Graph(std::shared_ptr<const Storage> storage, GraphOrigin origin);
  GraphRow compute_row(NodeId node, RowBuffer& buffer) const;

  std::shared_ptr<const Storage> storage_;
  Index index_;
  std::shared_ptr<const GraphOrigin> origin_;
};

/// The minimum spanning forest by Prim's sequential algorithm, lightest edge first.
std::vector<Edge> reference_forest(const Graph& graph);

/// The most edges on any shortest path within a component. It takes a breadth-first search from each node.
NodeId hop_diameter(const Graph& graph);

}  // namespace congest
