#pragma once

// A graph as the header of a trace holds it.

#include "congest/graph.hpp"
#include "congest/support/json_writer.hpp"
#include "congest/trace/json_record.hpp"

namespace congest {

/// `spill` is called after each edge, so that it can take the text so far.
void write_graph_object(JsonWriter& json, const Graph& graph, const std::function<void()>& spill);

// These throw `BadRecord`, `InputError` or `ResourceError`.
Graph read_graph_object(const JsonValue& json);
Edge read_edge_triple(const JsonValue& triple);

}  // namespace congest
