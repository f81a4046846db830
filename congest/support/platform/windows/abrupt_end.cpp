#include "congest/support/platform/abrupt_end.hpp"

#include <csignal>
#include <cstdlib>

#include "congest/support/platform/os.hpp"
#include "congest/support/platform/windows/api.hpp"

namespace congest {

// Windows removes the unfinished files itself.
void end_at_once(int status, std::string_view output, std::string_view error) {
  os::send(1, output);
  os::send(2, error);
  TerminateProcess(GetCurrentProcess(), status);
  std::_Exit(status);
}

void report_crashes_to(void (*report)(const char*)) {
  static void (*current)(const char*) = nullptr;
  static LPTOP_LEVEL_EXCEPTION_FILTER earlier_filter = nullptr;
  static void (*earlier_abort)(int) = SIG_DFL;
  current = report;
  if (report == nullptr) {
    SetUnhandledExceptionFilter(earlier_filter);
    static_cast<void>(std::signal(SIGABRT, earlier_abort));
    return;
  }
  earlier_filter = SetUnhandledExceptionFilter([](EXCEPTION_POINTERS* crash) -> LONG {
    const bool in_memory = crash->ExceptionRecord->ExceptionCode == EXCEPTION_ACCESS_VIOLATION;
    current(in_memory ? "segmentation fault" : "processor exception");
    return EXCEPTION_CONTINUE_SEARCH;
  });
  earlier_abort = std::signal(SIGABRT, [](int) { current("aborted"); });
}

}  // namespace congest
