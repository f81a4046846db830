#pragma once

#include <map>
#include <set>

#include "congest/viewer/story.hpp"

namespace congest::viewer {

/// What telling rounds and telling turns share: the state of the run so far, and the steps.
class StoryBuilder {
 public:
  explicit StoryBuilder(const Recording& recording);

  /// Starts a step. The reference lasts until the next one starts.
  Step& begin(Step::Kind kind, std::string heading, std::string title, std::string sentence);
  /// These go into the current step.
  void change(const NodeChange& change);
  void choose(std::span<const Choice> choices);
  void withdraw(std::span<const Choice> choices);
  void alter(const Change& change);
  void describe_notes(std::span<const Note> notes);
  /// Takes the cues of what is sent, and of a halt.
  void cue(const Moment& moment);
  /// Gives the glossary's sentence for a word, the first time that it is asked to.
  void define(std::string_view term);
  /// Says so if the edge is not in the minimum tree.
  void judge(const Edge& edge);
  void mark_wrong();

  /// Takes the arrows and rejected edges from the remarks. They show from the next step that starts.
  void mark_edges(std::span<const Note> notes);
  /// For a change that has no step of its own: it shows from the next one on.
  void change_later(const NodeChange& change);

  /// In `clique` the tree is output only at the end. These are its edges that are not drawn yet, and that lie
  /// inside a cluster unless `all` are wanted.
  std::vector<Choice> implied_choices(bool all) const;
  /// The members of each cluster, in order of their lowest.
  std::vector<std::vector<NodeId>> clusters() const;
  Story finish(bool complete);

  const Recording& run;
  DrawnNetwork network;
  const Graph& graph = network.graph;
  bool has_changed = false;
  std::vector<NodeView> views;
  std::uint64_t clock = 0;
  std::uint64_t round = 0;
  std::uint32_t phase = 0;

 private:
  void define_roles();
  void excuse_old_labels();
  void recall_overtaking();

  Story story_;
  std::set<Choice> chosen_;
  std::set<std::string_view> defined_;
  std::map<NodeId, NodeView> unshown_;
  std::vector<EdgeMark> unshown_marks_;
};

/// Adds the steps for the lists and the inspected edges of a round, and returns its other notes.
std::vector<Note> add_local_steps(StoryBuilder& story, const Moment& round, std::string_view label,
                                  const std::string& heading);
/// Adds the step for a moment that is no round or turn, and says whether it was such a one.
bool add_network_step(StoryBuilder& story, const Moment& moment);
void describe_losses(const Recording& run, Step& step);
void add_rounds(StoryBuilder& story, std::span<const Moment> rounds);
void add_turns(StoryBuilder& story, std::span<const Moment> turns);

}  // namespace congest::viewer
