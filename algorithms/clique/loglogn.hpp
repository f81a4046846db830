#pragma once

// The O(log log n) algorithm. In each phase a cluster F sends its |F| lightest edges to distinct clusters to
// one node v0, an edge per member, and v0 adds all that it can prove safe. The smallest cluster grows from b
// to b(b+1). Lotker, Pavlov, Patt-Shamir and Peleg, "MST Construction in O(log log n) Communication Rounds".
// The steps are numbered as in Locher and Wattenhofer, "Distributed MST Construction".

#include <boost/dynamic_bitset.hpp>

#include "algorithms/clique/clusters.hpp"
#include "congest/algorithm.hpp"
#include "congest/lightest_per_cluster.hpp"

namespace congest::loglogn {

using namespace clique;

/// `wide` fills links that carry l edges a round: each member guards l edges, so the smallest cluster grows
/// to b(lb + 1). `unsafe` lacks the safety rule of Const_Frags.
enum class Variant { plain, wide, unsafe };

inline constexpr NodeId v0 = 0;

/// The sender is the edge's other end.
struct Offer {
  NodeId member;
  Weight weight;
  static constexpr auto wire =
      message("Offer", field::id("member", &Offer::member), field::weight("weight", &Offer::weight));
};

struct Appoint {
  Edge edge;
  static constexpr auto wire = message("Appoint", field::edge("edge", &Appoint::edge));
};

struct Candidate {
  Edge edge;
  static constexpr auto wire = message("Candidate", field::edge("edge", &Candidate::edge));
};

struct Approve {
  static constexpr auto wire = message("Approve");
};

/// On wide links a guardian has several edges, so v0 must say which.
struct ApproveEdge {
  NodeId low;
  NodeId high;
  static constexpr auto wire =
      message("Approve", field::id("low", &ApproveEdge::low), field::id("high", &ApproveEdge::high));
};

struct GuardedEdge {
  Edge edge;
  NodeId guardian = 0;
  friend auto operator<=>(const GuardedEdge&, const GuardedEdge&) = default;
};

enum class Verdict { merged, cycle, unsafe };

/// What Const_Frags did with one edge.
struct Inspection {
  Edge edge;
  /// The lower id, if the edge came from both sides.
  NodeId guardian = 0;
  Verdict verdict = Verdict::merged;
  /// Whether the super-cluster that now holds the edge's ends is finished. Always so for an unsafe edge.
  bool finished = false;
  /// The edge's guardians whose clusters it uses up.
  std::vector<NodeId> used_up;
  friend bool operator==(const Inspection&, const Inspection&) = default;
};

/// For the report and the viewer.
void tell_inspections(RoundNode& node, const Clusters& clusters, std::span<const Inspection> inspections);

/// Cheap_Out. Takes a cluster's lightest edge to each other cluster, and its members in order of id. Returns
/// the lightest of those edges in order, at most `per_guardian` for each member, starting at the largest id.
inline std::vector<GuardedEdge> cheap_out(std::vector<Edge> edges, std::span<const NodeId> members,
                                          std::size_t per_guardian = 1) {
  std::vector<GuardedEdge> appointed(std::min(members.size() * per_guardian, edges.size()));
  std::ranges::partial_sort(edges, edges.begin() + std::ssize(appointed));
  for (std::size_t i = 0; i < appointed.size(); ++i)
    appointed[i] = {edges[i], members[members.size() - 1 - i % members.size()]};
  return appointed;
}

/// Const_Frags. Inspects the clusters' edges from the lightest up, and returns a verdict on each.
///
/// A cluster is used up once `quota[cluster]` edges of its own list have been inspected: its next edge is
/// unknown, and could be lighter than all that remain. A super-cluster that holds such a cluster is finished,
/// and an edge between two finished ones is unsafe. A list shorter than its quota hides nothing, so it is
/// never used up.
inline std::vector<Inspection> const_frags(std::vector<GuardedEdge> lists, std::span<const NodeId> cluster_of,
                                           std::vector<std::size_t> quota) {
  std::sort(lists.begin(), lists.end());
  DisjointSets super_clusters(static_cast<NodeId>(quota.size()));
  boost::dynamic_bitset<> finished(quota.size());
  std::vector<Inspection> inspections;
  for (auto next = lists.begin(); next != lists.end();) {
    const auto [edge, guardian] = *next;
    const NodeId a = super_clusters.find(cluster_of[edge.low]);
    const NodeId b = super_clusters.find(cluster_of[edge.high]);
    const Verdict verdict = a == b                       ? Verdict::cycle
                            : finished[a] && finished[b] ? Verdict::unsafe
                                                         : Verdict::merged;
    if (verdict == Verdict::merged) super_clusters.join(a, b);

    // An edge reported from both sides is inspected once, and counts in both lists.
    std::vector<NodeId> used_up;
    for (; next != lists.end() && next->edge == edge; ++next) {
      if (--quota[cluster_of[next->guardian]] == 0) used_up.push_back(next->guardian);
    }
    const bool is_finished = finished[a] || finished[b] || !used_up.empty();
    finished[super_clusters.find(a)] = is_finished;
    inspections.push_back({edge, guardian, verdict, is_finished, std::move(used_up)});
  }
  return inspections;
}

/// l, for messages of a tag and an edge. It is 1 on a link too narrow for one, where the run then breaks the
/// budget or splits its rounds.
inline std::size_t edges_per_link(const Widths& widths, std::uint64_t bandwidth_bits) {
  const unsigned message_bits = 3 + 2 * widths.id_bits + widths.weight_bits;
  return std::clamp<std::uint64_t>(bandwidth_bits / message_bits, 1, widths.nodes);
}

/// Of its offers, the leader of F can use only the l|F| lightest that come from distinct clusters.
template <bool Wide>
struct UsableOffers {
  using Message = Offer;
  static Weight weight(const Offer& offer) { return offer.weight; }
  NodeId key(NodeId from, const Offer& /*offer*/) const { return clusters.of(from); }
  std::size_t count(NodeId leader) const {
    return (Wide ? edges_per_link(knowledge.widths, knowledge.bandwidth_bits) : 1) *
           std::min<std::size_t>(clusters.members(clusters.of(leader)).size(), clusters.count() - 1);
  }

  const Knowledge& knowledge;
  const Clusters& clusters;
};

template <Variant V>
class LogLogN {
  static constexpr bool wide = V == Variant::wide;

 public:
  using Messages =
      MessageList<Offer, Appoint, Candidate, std::conditional_t<wide, ApproveEdge, Approve>, TreeEdge>;
  using Common = Clusters;
  using Combiner = UsableOffers<wide>;

  RoundTask<> run(RoundNode& node) {
    const Clusters& clusters = node.common<Clusters>();
    if (wide) per_guardian_ = edges_per_link(node.widths(), node.bandwidth_bits());
    for (std::uint32_t phase = 1; begin_phase(node, phase); ++phase) {
      if (phase == 1) {
        // A cluster is one node, which needs no steps 1 and 2.
        guard_own_edges(node);
      } else {
        node.label_step("1: offer");
        guarded_.clear();
        label_role(node, clusters);
        offer_edges_to_leaders(node, clusters);
        co_await node.next_round();

        node.label_step("2: Cheap_Out");
        if (node.id() == clusters.leader_of(node.id())) appoint_guardians(node, clusters);
        co_await node.next_round();
      }

      node.label_step("3: report to v0");
      send_guarded_edges_to_v0(node);
      label_role(node, clusters);
      co_await node.next_round();

      node.label_step("4: Const_Frags");
      if (node.id() == v0) approve_safe_edges(node, clusters);
      co_await node.next_round();

      node.label_step("5: announce");
      announce_approved_edges(node);
      co_await node.next_round();

      // Step 6, adding the edges that were broadcast and computing the new clusters, is `Clusters::learn`.
    }
  }

  std::vector<StateEntry> state() const {
    std::string edges;
    for (const Edge& edge : guarded_) edges += (edges.empty() ? "" : ", ") + describe(edge);
    if (edges.empty()) edges = "none";
    if (!wide) return {{"guarded edge", edges}};
    return {{"edges per link", std::to_string(per_guardian_)}, {"guarded edges", edges}};
  }

 private:
  void guard_own_edges(const RoundNode& node) {
    if (node.degree() == 0) return;
    if (per_guardian_ == 1) return guarded_.push_back(*node.edges().lightest());
    const NodeId self = node.id();
    std::vector<Edge> own;
    own.reserve(node.degree());
    for (const OwnEdge edge : node.edges()) own.push_back(Edge::between(self, edge.neighbour, edge.weight));
    for (const GuardedEdge& chosen : cheap_out(std::move(own), {&self, 1}, per_guardian_))
      guarded_.push_back(chosen.edge);
  }

  static void offer_edges_to_leaders(RoundNode& node, const Clusters& clusters) {
    node.edges().lightest_in_arrays(clusters, [&](const LightestEdges& edges) {
      node.send_each<Offer>(edges.leaders, edges.neighbours, edges.weights);
    });
  }

  void appoint_guardians(RoundNode& node, const Clusters& clusters) const {
    LightestPerCluster lightest(clusters.count());
    for (const auto [from, offer] : node.received<Offer>())
      lightest.consider(clusters.of(from), Edge::between(from, offer.member, offer.weight));
    std::vector<Edge> edges = lightest.edges();
    for (const Edge& edge : edges)
      node.remark("Cheap_Out", {{"low", edge.low}, {"high", edge.high}, {"listed", 1}});
    const std::span<const NodeId> members = clusters.members(clusters.of(node.id()));
    for (const auto& [edge, guardian] : cheap_out(std::move(edges), members, per_guardian_)) {
      node.remark("Cheap_Out", {{"low", edge.low}, {"high", edge.high}, {"guardian", guardian}});
      node.send(guardian, Appoint{edge});
    }
  }

  void send_guarded_edges_to_v0(RoundNode& node) {
    for (const auto [leader, appointment] : node.received<Appoint>()) guarded_.push_back(appointment.edge);
    for (const Edge& edge : guarded_) {
      node.remark("guarded", {{"low", edge.low}, {"high", edge.high}});
      node.send(v0, Candidate{edge});
    }
  }

  void approve_safe_edges(RoundNode& node, const Clusters& clusters) const {
    std::vector<GuardedEdge> lists;
    for (const auto [guardian, candidate] : node.received<Candidate>())
      lists.push_back({candidate.edge, guardian});
    // No list reaches a quota of n, so without the safety rule no cluster is ever used up.
    std::vector<std::size_t> quota(clusters.count(), node.n());
    for (NodeId cluster = 0; cluster < clusters.count() && V != Variant::unsafe; ++cluster)
      quota[cluster] = per_guardian_ * clusters.members(cluster).size();
    const std::vector<Inspection> inspections =
        const_frags(std::move(lists), clusters.of_nodes(), std::move(quota));
    tell_inspections(node, clusters, inspections);
    for (const Inspection& each : inspections) {
      if (each.verdict != Verdict::merged) continue;
      wide ? node.send(each.guardian, ApproveEdge{each.edge.low, each.edge.high})
           : node.send(each.guardian, Approve{});
    }
  }

  void announce_approved_edges(RoundNode& node) const {
    if constexpr (wide) {
      for (const auto [from, approved] : node.received<ApproveEdge>()) {
        for (const Edge& edge : guarded_) {
          if (edge.low == approved.low && edge.high == approved.high) node.broadcast(TreeEdge{edge});
        }
      }
    } else if (!node.received<Approve>().empty()) {
      node.broadcast(TreeEdge{guarded_[0]});
    }
  }

  void label_role(RoundNode& node, const Clusters& clusters) const {
    constexpr Literal idle[] = {"", "leader", "v0 leader"};
    constexpr Literal guarding[] = {"guardian", "leader guardian", "v0 leader guardian"};
    const int rank = node.id() == v0 ? 2 : node.id() == clusters.leader_of(node.id()) ? 1 : 0;
    node.label_role(guarded_.empty() ? idle[rank] : guarding[rank]);
  }

  std::size_t per_guardian_ = 1;
  std::vector<Edge> guarded_;
};

}  // namespace congest::loglogn
