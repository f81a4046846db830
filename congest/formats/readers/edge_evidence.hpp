#pragma once

#include "congest/formats/readers/edge_columns.hpp"

namespace congest::formats {

/// Nearly any table would pass for an edge list. This refuses one whose cells speak against that, unless its
/// header or the user has said where the ends are.
void require_edge_evidence(const Table& table, const EdgeRows& rows, const EdgeColumns& columns);

}  // namespace congest::formats
