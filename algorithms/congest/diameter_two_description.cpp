#include <map>
#include <numeric>

#include "algorithms/bounds.hpp"
#include "algorithms/congest/diameter_two.hpp"
#include "algorithms/fixed_network.hpp"

namespace congest::diameter_two {
namespace {

/// Two nodes that are at or next to the same hub are near each other, which saves reading the hub's long row
/// for each of its neighbours. The hubs are the 64 nodes of highest degree.
class Hubs {
 public:
  explicit Hubs(const Graph& graph) : is_hub_(graph.node_count()), hubs_of_(graph.node_count()) {
    std::vector<NodeId> nodes(graph.node_count());
    std::iota(nodes.begin(), nodes.end(), 0);
    const int count = static_cast<int>(std::min<NodeId>(64, graph.node_count()));
    std::ranges::partial_sort(nodes, nodes.begin() + count, std::greater(),
                              [&](NodeId node) { return graph.degree(node); });
    RowBuffer row;
    for (int place = 0; place < count; ++place) {
      const NodeId hub = nodes[place];
      const HubSet bit = HubSet{1} << place;
      is_hub_[hub] = true;
      hubs_of_[hub] |= bit;
      for (const NodeId neighbour : graph.row(hub, row).neighbours) hubs_of_[neighbour] |= bit;
    }
    std::map<HubSet, NodeId> sizes;
    for (const HubSet hubs : hubs_of_) ++sizes[hubs];
    group_sizes_.assign(sizes.begin(), sizes.end());
  }

  bool contains(NodeId node) const { return is_hub_[node]; }
  bool join(NodeId a, NodeId b) const { return (hubs_of_[a] & hubs_of_[b]) != 0; }

  /// How many nodes they join to this one.
  NodeId reach_of(NodeId node) {
    const auto [entry, is_new] = reach_.try_emplace(hubs_of_[node]);
    if (!is_new) return entry->second;
    NodeId reach = 0;
    for (const auto& [hubs, size] : group_sizes_) reach += (hubs & hubs_of_[node]) != 0 ? size : 0;
    return entry->second = reach;
  }

 private:
  using HubSet = std::uint64_t;

  std::vector<bool> is_hub_;
  std::vector<HubSet> hubs_of_;
  /// How many nodes have each set of hubs.
  std::vector<std::pair<HubSet, NodeId>> group_sizes_;
  std::map<HubSet, NodeId> reach_;
};

/// The nodes cannot always notice a larger diameter, so the simulator looks before the run.
std::optional<std::string> far_apart_pair(const Graph& graph) {
  const NodeId n = graph.node_count();
  for (NodeId node = 0; node < n; ++node) {
    if (graph.degree(node) == n - 1) return std::nullopt;
  }
  Hubs hubs(graph);
  RowBuffer near_row;
  RowBuffer far_row;
  std::vector<NodeId> reached_from(n, n);
  for (NodeId node = 0; node < n; ++node) {
    NodeId reached = hubs.reach_of(node);
    const auto reach = [&](NodeId other) {
      reached += std::exchange(reached_from[other], node) != node && !hubs.join(node, other) ? 1 : 0;
    };
    reach(node);
    for (const NodeId neighbour : graph.row(node, near_row).neighbours) {
      if (reached == n) break;
      if (hubs.contains(neighbour)) continue;
      reach(neighbour);
      for (const NodeId second : graph.row(neighbour, far_row).neighbours) reach(second);
    }
    for (NodeId other = 0; other < n && reached < n; ++other) {
      if (reached_from[other] == node || hubs.join(node, other)) continue;
      return "diameter-two needs a graph of diameter at most 2, but the nodes " + graph.label(node) +
             " and " + graph.label(other) + " have no edge between them and no neighbour in common";
    }
  }
  return std::nullopt;
}

std::vector<Bound> bounds(const Report& report) {
  const double n = report.graph.nodes;
  double k = 0;
  for (double height = 1; height <= n; height *= 1.5) ++k;
  const double messages = 12 * static_cast<double>(report.graph.edges) * k + 2 * n;
  return {at_most("phases", "k = 1 + floor(log_1.5 n)", k, report.phase_count()),
          at_most("rounds", "6k - 2", 6 * k - 2, node_rounds(report)),
          at_most("messages", "12mk + 2n", messages, report.messages),
          at_most("bits", "(12mk + 2n) (3 + 3 id_bits + weight_bits)",
                  messages * (3 + report.widths.id_bits + edge_bits(report)), report.bits)};
}

}  // namespace

Algorithm definition() {
  return define_algorithm<DiameterTwo>({
      .name = "diameter-two",
      .model = Model::congest,
      .summary = "neighbours answer for any fragment, if the diameter is at most 2: O(log n) rounds",
      .source = "after Lotker, Patt-Shamir and Peleg, \"Distributed MST for Constant Diameter Graphs\"",
      .glossary =
          {{"1: point",
            "Each star that has just learnt its lightest edge points across it. Then each node tells its "
            "neighbours where it points."},
           {"2: answer", "Each node that knows where a neighbour's target points tells that neighbour."},
           {"3: jump",
            "Each node points at its target's target, which halves every tree's height, and tells its "
            "neighbours. Of two stars that chose each other, the lower root stays."},
           {"4: answer again", "As in step 2, so that each node learns whether it points at a root."},
           {"5: offer",
            "A node that points at a root offers its lightest edge to a node with another pointer. Any other "
            "warns that its tree is no star."},
           {"6: answer for stars",
            "Each node tells each neighbour the lightest offer that it knows from that neighbour's star, or "
            "that the tree is no star."},
           {"root",
            "Points at itself, and so names its fragment. A tree in which all nodes point at the root is a "
            "star."},
           {"deep",
            "Points at a node that is no root, so its tree must get flatter before it chooses an edge."},
           {"Point", "The node that the sender points at."},
           {"Grand", "Where the receiver's target points."},
           {"Deep", "The tree of this node is no star."},
           {"Offer", "The sender's lightest outgoing edge, and where its other end points."},
           {"Best", "The lightest offer that the sender knows from the receiver's star."},
           {"Busy", "The receiver's tree is no star."},
           {"Connect", "This edge is in the tree."}},
      .bounds = bounds,
      .memory_bytes =
          [](GraphSize size) { return 90 * static_cast<double>(size.edges) + 900.0 * size.nodes; },
      .other_names = {"diameter2", "diameter-2"},
      .refuses = far_apart_pair,
      .needs_ids = "it orders edges of equal weight by the ids of their ends, and points to nodes by id",
      .refuses_settings = refusal_of_faults,
  });
}

}  // namespace congest::diameter_two
