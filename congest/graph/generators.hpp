#pragma once

#include "congest/families.hpp"

namespace congest {

/// An estimate of what `generate_graph` needs.
double graph_memory_bytes(const GraphRecipe& recipe);

std::vector<Family> complete_families();
std::vector<Family> sparse_families();

}  // namespace congest
