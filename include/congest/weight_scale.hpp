#pragma once

#include <span>
#include <string>

#include "congest/edge.hpp"

namespace congest {

/// How a graph's integer `Weight`s stand for the user's numbers.
struct WeightScale {
  /// The number is weight / 10^decimals, exactly. 0 for integers.
  int decimals = 0;
  /// The last resort, for numbers that no scale fits into 64 bits: weights come from `weight_of_double`.
  bool floating = false;

  /// The user's number, exactly, in a form that is valid in JSON and CSV.
  std::string format(Weight weight) const;
  double to_double(Weight weight) const;
  /// The edges' total weight, in the same form. It cannot overflow. If `floating`, the exact sum of the
  /// formatted weights is rounded once to a double.
  std::string format_total(std::span<const Edge> edges) const;

  friend bool operator==(const WeightScale&, const WeightScale&) = default;
};

/// Maps finite doubles to weights one to one (but -0 is 0), keeping their order.
Weight weight_of_double(double value);

}  // namespace congest
