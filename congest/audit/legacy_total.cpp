#include "congest/audit/legacy_total.hpp"

#include <fmt/format.h>

#include <boost/multiprecision/cpp_bin_float.hpp>

namespace congest {

std::string legacy_total(const WeightScale& scale, std::span<const Edge> edges) {
  using Extended = boost::multiprecision::cpp_bin_float_double_extended;
  Extended total = 0;
  for (const Edge& edge : edges) {
    if (const double value = scale.to_double(edge.weight); std::isfinite(value)) total += Extended(value);
  }
  const auto rounded = static_cast<double>(total);
  return std::isfinite(rounded) ? fmt::format("{}", rounded) : total.str(17);
}

}  // namespace congest
