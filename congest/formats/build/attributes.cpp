#include "congest/formats/build/attributes.hpp"

#include <fmt/format.h>

#include "congest/support/text.hpp"

namespace congest::formats {
namespace {

constexpr std::array<std::string_view, weight_ranks - 1> weight_names{"weight", "value", "dist", "distance",
                                                                      "length", "cost",  "label"};

/// "Edge weight", "Distance (km)" and "cost_usd" name weights too, but "cost_centre_id" does not.
std::string_view without_trimmings(std::string_view name) {
  if (starts_with_word(name, "edge")) name.remove_prefix(4);
  while (!name.empty() && !is_letter(name.front())) name.remove_prefix(1);
  const auto length =
      static_cast<std::size_t>(std::find_if_not(name.begin(), name.end(), is_letter) - name.begin());
  const std::string_view rest = trimmed(name.substr(length));
  constexpr std::size_t longest_unit = std::string_view("_metres").size();
  const bool is_unit = rest.starts_with('(') || rest.starts_with('[') || rest.size() <= longest_unit;
  return is_unit ? name.substr(0, length) : name;
}

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t most = 8;
  std::string list;
  for (std::size_t at = 0; at < std::min(names.size(), most); ++at)
    list += (at > 0 ? ", " : "") + shown(names[at]);
  return names.size() > most ? list + ", ..." : list;
}

}  // namespace

std::optional<std::size_t> weight_rank(const Source& source, std::string_view name) {
  if (const std::string& given = source.options().weight; !given.empty()) {
    if (ignores_weights(source) || !same_word(name, given)) return std::nullopt;
    return name == given ? 0 : 1;
  }
  for (std::size_t rank = 0; rank < weight_names.size(); ++rank) {
    if (same_word(name, weight_names[rank])) return rank;
  }
  const std::string_view bare = without_trimmings(name);
  const bool like_weight = is_one_of(name, {"w", "wt"}) || same_word(bare, "weights") ||
                           std::any_of(weight_names.begin(), weight_names.end() - 1,
                                       [&](std::string_view known) { return same_word(bare, known); });
  return like_weight ? std::optional(weight_names.size()) : std::nullopt;
}

void report_weight_choice(Source& source, Place place, std::string_view kind, std::string_view chosen,
                          const std::vector<std::string>& names) {
  const std::string& given = source.options().weight;
  if (!given.empty()) {
    if (!chosen.empty() || ignores_weights(source)) return;
    source.fail(place, fmt::format("--weight {} names no {} of the edges. They have {}", shown(given), kind,
                                   names.empty() ? "none" : listed(names)));
  }
  if (chosen.empty()) {
    notice_unit_weights(source,
                        names.empty() ? "" : fmt::format("--weight can choose from {}.", listed(names)));
  } else if (!same_word(chosen, "weight")) {
    source.notice(
        fmt::format("There is no {0} 'weight', so the weights come from the {0} {1}. --weight "
                    "chooses another.",
                    kind, shown(chosen)));
  }
}

void AttributedEdges::attribute(std::string_view name, std::string_view value) {
  const NodeId index = names_.add(name);
  if (index == ranks_.size()) {
    ranks_.push_back(weight_rank(source_, name));
  }
  if (!ranks_[index] || trimmed(value).empty()) return;
  Candidate& candidate = candidates_[*ranks_[index]];
  if (candidate.name.empty()) candidate.name = name;
  if (!same_word(candidate.name, name)) return;
  candidate.values.resize(ends_.size() + 1);
  candidate.values.back() = trimmed(value);
}

void AttributedEdges::add(Place place, NodeId a, NodeId b) { ends_.push_back({place, a, b}); }

const AttributedEdges::Candidate* AttributedEdges::choose() const {
  for (const Candidate& candidate : candidates_) {
    if (candidate.values.empty()) continue;
    if (&candidate == candidates_.data() || !source_.options().weight.empty()) return &candidate;
    // A stand-in has to be mostly numbers: labels and values are often plain text.
    std::int64_t numbers_ahead = 0;
    for (const std::string& value : candidate.values) {
      if (!value.empty()) numbers_ahead += is_number(value) || is_nan_word(value) ? 1 : -1;
    }
    if (numbers_ahead >= 0) return &candidate;
  }
  return nullptr;
}

void AttributedEdges::move_to(EdgeSet& edges, const std::vector<NodeId>& tokens) {
  if (ends_.empty()) return;
  const Candidate* chosen = choose();
  std::vector<std::string> names;
  names.reserve(names_.size());
  for (NodeId index = 0; index < names_.size(); ++index) names.emplace_back(names_[index]);
  report_weight_choice(source_, ends_.front().place, "attribute", chosen ? chosen->name : "", names);
  edges.expect(ends_.size());
  for (std::size_t at = 0; at < ends_.size(); ++at) {
    auto [place, a, b] = ends_[at];
    if (!tokens.empty()) a = tokens[a], b = tokens[b];
    std::string_view weight = chosen ? "" : "1";
    if (chosen && at < chosen->values.size()) weight = chosen->values[at];
    if (weight.empty()) {
      source_.fail(place, fmt::format("this edge has no {}, though others have. Give it one, or choose with "
                                      "--weight NAME or --weight none",
                                      shown(chosen->name)));
    }
    if (!edges.add_without_reading(a, b, weight)) edges.add(a, b, parse_weight(source_, place, weight));
  }
}

NodeId KeyedGraph::key_index(std::string_view key) {
  const NodeId index = keys_.add(key);
  is_declared_.resize(keys_.size());
  return index;
}

void KeyedGraph::node(Place place, std::string_view key, std::string_view label) {
  const NodeId index = key_index(key);
  if (is_declared_[index]) source_.fail(place, fmt::format("the node {} is declared twice", shown(key)));
  is_declared_[index] = true;
  declared_.push_back(index);
  if (!label.empty()) labels_.add(label);
}

void KeyedGraph::place(std::string_view key, const Coordinates& coordinates) {
  if (const auto position = coordinates.position()) placed_.emplace_back(key_index(key), *position);
}

void KeyedGraph::edge(Place place, std::string_view from, std::string_view to) {
  const NodeId a = key_index(from);
  edges_.add(place, a, key_index(to));
}

Graph KeyedGraph::finish() {
  const bool use_labels = labels_.size() == keys_.size();
  if (!use_labels && labels_.size() > 0) {
    source_.notice("Some node labels are missing or repeated, so the nodes go by their ids.");
  }
  NodeNames names(source_);
  std::vector<NodeId> tokens(keys_.size());
  for (NodeId at = 0; at < declared_.size(); ++at) {
    tokens[declared_[at]] = names.token(use_labels ? labels_[at] : keys_[declared_[at]]);
  }
  bool told = declared_.empty();
  for (NodeId index = 0; index < keys_.size(); ++index) {
    if (is_declared_[index]) continue;
    tokens[index] = names.token(keys_[index]);
    if (told) continue;
    source_.notice(fmt::format("Added {} that only the edges name, such as {}.",
                               counted(keys_.size() - declared_.size(), "undeclared node"),
                               shown(keys_[index])));
    told = true;
  }
  for (const auto& [index, position] : placed_) names.place(tokens[index], position);
  EdgeSet edges(source_);
  edges_.move_to(edges, tokens);
  return edges.finish(names);
}

}  // namespace congest::formats
