#pragma once

#include "congest/cli/options.hpp"
#include "congest/formats.hpp"
#include "congest/report.hpp"
#include "congest/support/growth_term.hpp"

namespace congest {

/// The flags that choose one graph: a generated one, or a user's file.
struct GraphOptions {
  void declare(Options& options);

  /// Throws `InputError` unless the flags name exactly one graph.
  void check() const;
  /// The size of a generated graph, before it is made. Nothing for a file.
  std::optional<GraphSize> planned_size() const;
  /// Prints the reader's notices.
  Graph load(std::uint64_t seed) const;
  /// Throws `InputError` if two of these paths are one file, or one is the input or among the other
  /// `sources`. Empty paths are skipped.
  void protect_input_from(const std::vector<std::string>& outputs,
                          std::vector<std::string> sources = {}) const;

  std::optional<NodeId> nodes;
  std::string family;
  std::optional<GrowthTerm> degree;
  std::string input;
  ReadOptions reading;

 private:
  GraphRecipe recipe(std::uint64_t seed) const;
};

/// The file that a --cut names, if any.
inline std::string cut_file(const std::string& cut) { return cut.starts_with('@') ? cut.substr(1) : ""; }

}  // namespace congest
