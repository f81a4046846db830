#pragma once

#include <span>
#include <string>

#include "congest/weight_scale.hpp"

namespace congest {

/// The total of `floating` weights as the traces of release 0.1.0 state it: added up in order, in the 80-bit
/// format of x86 processors. This works it out in software, so that those traces pass on any processor.
std::string legacy_total(const WeightScale& scale, std::span<const Edge> edges);

}  // namespace congest
