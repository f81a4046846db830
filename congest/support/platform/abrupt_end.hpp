#pragma once

// Ends of the process that no exception can bring about or tell of.

#include <string_view>

namespace congest {

/// Writes the texts to standard output and error, removes unfinished files, and ends the process with no
/// clean-up. A signal handler may call it.
[[noreturn]] void end_at_once(int status, std::string_view output, std::string_view error);

/// Makes a crash call `report` with its kind, such as "segmentation fault". Null restores what was before.
void report_crashes_to(void (*report)(const char* kind));

}  // namespace congest
