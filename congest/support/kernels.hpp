#pragma once

// The loops over arrays in which a run on a complete graph spends its time. scalar_kernels.cpp defines each
// as a plain loop, and vector_kernels.cpp gives the same results with vector instructions.

#include <span>

#include "congest/wire.hpp"

namespace congest {

/// A number that belongs to one node, and those of the nodes at the other ends of its edges.
template <class Number>
struct Ends {
  Ends from(std::size_t place) const { return {own, others + place}; }
  Number own;
  const Number* others;
};

struct IdSummary {
  NodeId highest;
  /// Whether each is larger than the one before.
  bool rising;
  friend bool operator==(const IdSummary&, const IdSummary&) = default;
};

struct Kernels {
  /// The weights in a vector, which is 1 for the plain loops.
  std::size_t lanes;

  /// A hash of the sum of both keys, in 1..n².
  void (*hash)(Ends<std::uint64_t> keys, NodeId n, std::span<Weight> weights);
  /// How many of those hashes it passes over, because `mix` gives them an upper half over `most`. It may stop
  /// up to four vectors early.
  std::size_t (*skip_hashes)(Ends<std::uint64_t> keys, std::size_t count, std::uint32_t most);
  /// The distance in the plane plus `rounding`, cut to an integer, plus `least`. It must be below 2^51.
  void (*distances)(Ends<double> x, Ends<double> y, double rounding, Weight least, std::span<Weight> weights);
  /// The distance on a line, plus 1.
  void (*gaps)(Ends<Weight> places, std::span<Weight> weights);
  /// Adds n² for each digit of the two codes, up to the highest in which they differ. Codes have at most 51
  /// bits if n is under 2^22.
  void (*add_surcharges)(Ends<std::uint64_t> codes, unsigned digit_bits, NodeId n, std::span<Weight> weights);

  /// The first place of the least weight that is at most `most`, or the size if there is none. It passes over
  /// the places of the node's own cluster, unless `clusters.others` is null.
  std::size_t (*lightest)(std::span<const Weight> weights, Weight most, Ends<NodeId> clusters);
  /// The entries come in groups, each a table of `lanes` columns with the rows that `depths` gives. Writes
  /// the first least weight of each column, and its id. `least` may be `weights`.
  void (*least_of_columns)(const Weight* weights, const NodeId* ids, std::span<const std::uint8_t> depths,
                           Weight* least, std::uint64_t* least_ids);

  /// Each writes a field into messages of one word, and returns whether all the values fit.
  bool (*pack_narrow)(std::span<const std::uint32_t> values, const FieldFormat& field, std::uint64_t* words);
  bool (*pack_wide)(std::span<const std::int64_t> values, const FieldFormat& field, std::uint64_t* words);
  /// There is at least one id.
  IdSummary (*summarise)(std::span<const NodeId> ids);
};

extern const Kernels scalar_kernels;

/// The fastest that `vector_level` allows.
const Kernels& kernels();

}  // namespace congest
