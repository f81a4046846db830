#pragma once

#include <algorithm>
#include <unordered_map>

#include "congest/node_record.hpp"
#include "congest/ranks/rank_group.hpp"
#include "congest/report.hpp"

namespace congest {

/// The cluster label that each node carried as it left each phase.
class ClusterHistory {
 public:
  void record(NodeId node, const NodeRecord& labels) {
    if (labels.cluster) entries_.push_back({labels.phase, node, *labels.cluster});
  }

  void merge(const ClusterHistory& other) {
    entries_.insert(entries_.end(), other.entries_.begin(), other.entries_.end());
  }

  /// Merges in the histories of the other ranks.
  void gather(RankGroup& group) {
    group.exchange(
        [&, own = entries_.size()] {
          for (std::size_t place = 0; place < own; ++place) group.put_to_all(Entry(entries_[place]));
        },
        [this](Packet& packet) { entries_.push_back(packet.get<Entry>()); });
  }

  /// Sets `clusters` and `smallest_cluster` in each row by which every node had a label.
  void fill(Report& report) {
    // They come in long sorted runs, which a merge sort takes much faster.
    std::ranges::stable_sort(entries_);
    std::vector<std::optional<NodeId>> cluster_of(report.graph.nodes);
    std::unordered_map<NodeId, NodeId> size_of;
    NodeId labelled = 0;
    auto entry = entries_.begin();
    for (PhaseRow& row : report.phases) {
      for (; entry != entries_.end() && entry->phase <= row.phase; ++entry) {
        std::optional<NodeId>& cluster = cluster_of[entry->node];
        if (!cluster) ++labelled;
        if (cluster && --size_of[*cluster] == 0) size_of.erase(*cluster);
        cluster = entry->cluster;
        ++size_of[*cluster];
      }
      if (labelled < report.graph.nodes) continue;
      row.clusters = static_cast<NodeId>(size_of.size());
      row.smallest_cluster = labelled;
      for (const auto& [cluster, size] : size_of)
        row.smallest_cluster = std::min(*row.smallest_cluster, size);
    }
  }

 private:
  struct Entry {
    std::uint32_t phase;
    NodeId node;
    NodeId cluster;
    friend auto operator<=>(const Entry&, const Entry&) = default;
  };
  std::vector<Entry> entries_;
};

}  // namespace congest
