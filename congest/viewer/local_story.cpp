// The work of one node within a round: a list that it sorts and cuts, or edges that it inspects one by one.
// A note names an edge with the values `low` and `high`, and its other values say what to show:
// - `listed`: the edge is in the node's sorted list, which is one step.
// - `guardian`, after the list: that node guards the edge. The list is cut after the guarded edges.
// - `joined`, and optionally `finished`: a step that inspects the edge.
// Remarks after an inspection explain it. `used_up` names a node whose cluster has no edges left. A remark
// with no values shows its glossary entry, once. One that ends in a full stop is shown as a sentence, in
// which {cluster of X} and {super-cluster of X} stand for those of the node that its value X names.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "congest/disjoint_sets.hpp"
#include "congest/support/text.hpp"
#include "congest/viewer/story_builder.hpp"
#include "congest/viewer/wording.hpp"

namespace congest::viewer {
namespace {

class LocalSteps {
 public:
  LocalSteps(StoryBuilder& story, const Moment& round, std::string_view label, const std::string& heading)
      : story_(story),
        graph_(story.graph),
        round_(round),
        label_(label),
        heading_(heading),
        left_(round.notes) {}

  std::vector<Note> add() {
    std::vector<Note> others;
    while (!left_.empty()) {
      const Note& note = left_.front();
      const std::optional<Edge> edge = edge_in(graph_, note);
      if (edge && note.value("listed")) {
        add_list(note);
        continue;
      }
      left_ = left_.subspan(1);
      if (edge && note.value("joined")) {
        add_inspection(note, *edge);
      } else {
        others.push_back(note);
      }
    }
    return others;
  }

 private:
  Step& begin(Step::Kind kind, const Note& note, const std::string& subject) {
    Step& step = story_.begin(kind, heading_, capitalised(note.what.view()) + subject,
                              story_.run.meaning(note.what.view()));
    step.node = note.node;
    step.cues = {std::string(label_), std::string(note.what.view())};
    for (const NodeChange& change : round_.changes) story_.change(change);
    return step;
  }

  /// Takes the next note if it is of this node, and has this value.
  const Note* take(NodeId node, std::string_view value) {
    if (left_.empty() || left_.front().node != node || !left_.front().value(value)) return nullptr;
    return std::exchange(left_, left_.subspan(1)).data();
  }

  std::string cluster_text(NodeId member) const {
    for (const std::vector<NodeId>& members : story_.clusters()) {
      if (std::ranges::binary_search(members, member)) return "cluster of " + nodes_text(graph_, members);
    }
    return {};
  }

  void add_list(const Note& first) {
    Step& step = begin(Step::Kind::list, first, " at node " + graph_.label(first.node));
    while (const Note* note = take(first.node, "listed")) {
      if (const std::optional<Edge> edge = edge_in(graph_, *note)) step.list.push_back({*edge});
    }
    std::ranges::sort(step.list, std::less(), &ListedEdge::edge);
    std::vector<std::string> guards;
    while (const Note* note = take(first.node, "guardian")) {
      const auto entry = std::ranges::find_if(
          step.list, [&](const ListedEdge& each) { return each.edge == edge_in(graph_, *note); });
      const std::optional<NodeId> guardian = node_in(graph_, *note, "guardian");
      if (entry == step.list.end() || !guardian) continue;
      entry->guardian = guardian;
      guards.push_back(fmt::format("{} guards {}", graph_.label(*guardian), edge_text(graph_, entry->edge)));
    }
    step.details.push_back(fmt::format("The {} keeps {} of {}.", cluster_text(first.node), guards.size(),
                                       counted(step.list.size(), "edge")));
    if (!guards.empty()) step.details.push_back(fmt::format("Node {}.", list_text(guards, 4)));
  }

  void add_inspection(const Note& note, const Edge& edge) {
    using enum Inspection::Verdict;
    Step& step = begin(Step::Kind::inspection, note, ": " + edge_text(graph_, edge));
    if (std::exchange(inspector_, note.node) != note.node) start_inspecting();
    const bool inside = groups_.find(edge.low) == groups_.find(edge.high);
    Inspection& inspection = step.inspection.emplace(edge, note.value("joined") != 0 ? joined
                                                           : inside                  ? inner
                                                                                     : held);
    if (inspection.verdict == joined) {
      finished_.erase(groups_.find(edge.low));
      finished_.erase(groups_.find(edge.high));
      groups_.join(edge.low, edge.high);
    }
    if (note.value("finished").value_or(0) != 0) finished_.insert(groups_.find(edge.low));
    inspection.finished.assign(finished_.begin(), finished_.end());
    for (NodeId node = 0; node < graph_.node_count(); ++node)
      inspection.group_of.push_back(groups_.find(node));
    for (; !left_.empty() && is_comment(left_.front(), note.node); left_ = left_.subspan(1))
      add_comment(step, left_.front());
    inspection.used_up = used_up_;
    if (inspection.verdict == joined) story_.judge(edge);
  }

  void start_inspecting() {
    groups_ = DisjointSets(graph_.node_count());
    finished_.clear();
    used_up_.clear();
    for (const std::vector<NodeId>& members : story_.clusters()) {
      for (const NodeId member : members) groups_.join(members[0], member);
    }
  }

  /// What an inspection means is for the algorithm to say, in the remarks that follow it.
  static bool is_comment(const Note& note, NodeId inspector) {
    return note.is_remark && note.node == inspector &&
           (note.what.view().ends_with('.') || note.values.empty() || note.value("used_up"));
  }

  void add_comment(Step& step, const Note& remark) {
    std::string text(remark.what.view());
    step.cues.insert(text);
    if (const std::optional<NodeId> member = node_in(graph_, remark, "used_up")) used_up_.push_back(*member);
    if (!text.ends_with('.')) return story_.define(remark.what.view());
    const auto fill = [&](const std::string& blank, const std::string& words) {
      if (const std::size_t at = text.find(blank); at != std::string::npos)
        text.replace(at, blank.size(), words);
    };
    for (const NamedValue& each : remark.values) {
      const std::optional<NodeId> member = node_in(graph_, remark, each.name.view());
      if (!member) continue;
      std::vector<NodeId> group;
      for (NodeId node = 0; node < graph_.node_count(); ++node) {
        if (groups_.find(node) == groups_.find(*member)) group.push_back(node);
      }
      fill(fmt::format("{{cluster of {}}}", each.name.view()), cluster_text(*member));
      fill(fmt::format("{{super-cluster of {}}}", each.name.view()),
           "super-cluster of " + nodes_text(graph_, group));
    }
    step.details.push_back(std::move(text));
  }

  StoryBuilder& story_;
  const Graph& graph_;
  const Moment& round_;
  std::string_view label_;
  const std::string& heading_;
  std::span<const Note> left_;
  std::optional<NodeId> inspector_;
  DisjointSets groups_{0};
  std::set<NodeId> finished_;
  std::vector<NodeId> used_up_;
};

}  // namespace

std::vector<Note> add_local_steps(StoryBuilder& story, const Moment& round, std::string_view label,
                                  const std::string& heading) {
  return LocalSteps(story, round, label, heading).add();
}

}  // namespace congest::viewer
