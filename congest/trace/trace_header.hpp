#pragma once

#include "congest/trace/json_record.hpp"
#include "congest/trace/recorded_run.hpp"

namespace congest {

/// The run that a trace's first record sets up, with no traffic yet. Throws `BadRecord`, or `InputError` if
/// the format or the algorithm is not one that this program knows.
std::unique_ptr<RecordedRun> read_trace_header(const JsonValue& header, const Catalogue& catalogue);

}  // namespace congest
