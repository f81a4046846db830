#pragma once

#include "congest/compare.hpp"

namespace congest {

/// Why its run did not end, or ended wrongly. Empty if neither.
inline std::string why_failed(const Contestant& one) {
  return one.report ? one.report->failure().value_or("") : one.failed;
}

/// As `compare`, for a caller that may be stopped: each contestant is added to `finished` as its run ends.
void hold_contests(std::vector<Contestant>& finished, const Catalogue& algorithms, const Graph& graph,
                   const Settings& settings, const Execution& execution,
                   const std::function<void(const Algorithm&)>& on_next = {});

}  // namespace congest
