#include "algorithms/clique/procedures.hpp"

#include <algorithm>
#include <boost/dynamic_bitset.hpp>

#include "congest/disjoint_sets.hpp"

namespace congest::clique {

std::vector<GuardedEdge> cheap_out(std::vector<Edge> lightest_to_each, std::span<const NodeId> members,
                                   std::size_t per_guardian) {
  const std::size_t beta = std::min(members.size() * per_guardian, lightest_to_each.size());
  std::ranges::partial_sort(lightest_to_each, lightest_to_each.begin() + static_cast<std::ptrdiff_t>(beta));
  std::vector<GuardedEdge> appointed;
  appointed.reserve(beta);
  for (std::size_t i = 0; i < beta; ++i) {
    appointed.push_back({lightest_to_each[i], members[members.size() - 1 - i % members.size()]});
  }
  return appointed;
}

std::vector<Inspection> const_frags(std::vector<GuardedEdge> lists, std::span<const NodeId> cluster_of,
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

}  // namespace congest::clique
