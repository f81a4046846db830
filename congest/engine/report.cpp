#include "congest/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "congest/portable_math.hpp"

namespace congest {

std::optional<std::string> Report::failure() const {
  if (!tree.verified) return "wrong result: " + tree.problem;
  for (const Bound& bound : bounds) {
    if (bound.holds() || bound.status != Bound::Status::proven) continue;
    return fmt::format("broken bound: {} is {}, but should be at {} {} ({})", bound.name, bound.measured,
                       bound.sense == Bound::Sense::at_most ? "most" : "least", bound.limit, bound.formula);
  }
  return std::nullopt;
}

std::uint64_t Report::phase_count() const {
  return std::ranges::count_if(phases, [](const PhaseRow& row) { return row.phase > 0 && row.messages > 0; });
}

std::uint64_t Report::messages_of(std::string_view type) const {
  for (const MessageTypeRow& row : message_types) {
    if (row.name == type) return row.messages;
  }
  return 0;
}

std::uint64_t Report::count_of(std::string_view event) const {
  for (const EventRow& row : events) {
    if (row.name == event) return row.count;
  }
  return 0;
}

std::optional<double> Report::bits_per_n2_log_n() const {
  if (model != Model::clique || graph.nodes < 2) return std::nullopt;
  const double n = graph.nodes;
  return std::round(1e4 * static_cast<double>(bits) / (n * n * portable::log2(n))) / 1e4;
}

}  // namespace congest
