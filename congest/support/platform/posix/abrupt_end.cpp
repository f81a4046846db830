#include "congest/support/platform/abrupt_end.hpp"

#include <unistd.h>

#include <array>
#include <csignal>

#include "congest/support/platform/os.hpp"

namespace congest {

void end_at_once(int status, std::string_view output, std::string_view error) {
  os::remove_unfinished();
  [[maybe_unused]] const auto printed = ::write(STDOUT_FILENO, output.data(), output.size());
  [[maybe_unused]] const auto told = ::write(STDERR_FILENO, error.data(), error.size());
  ::_exit(status);
}

#if defined(CONGEST_SANITIZED) || defined(__EMSCRIPTEN__)

// A sanitizer says more about a crash, and a browser has no signals.
void report_crashes_to(void (* /*report*/)(const char*)) {}

#else

void report_crashes_to(void (*report)(const char*)) {
  static constexpr std::array signals{SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT};
  static std::array<struct sigaction, signals.size()> earlier;
  static stack_t earlier_stack;
  static void (*current)(const char*) = nullptr;
  // The handler needs a stack of its own, since the crash may be that the usual one is full.
  static std::array<char, 1 << 16> room;

  current = report;
  struct sigaction action{};
  action.sa_flags = SA_ONSTACK;
  action.sa_handler = [](int signal) {
    current(signal == SIGABRT                       ? "aborted"
            : signal == SIGFPE                      ? "arithmetic error"
            : signal == SIGSEGV || signal == SIGBUS ? "segmentation fault"
                                                    : "illegal instruction");
  };
  stack_t stack{};
  stack.ss_sp = room.data();
  stack.ss_size = room.size();
  const bool starts = report != nullptr;
  ::sigaltstack(starts ? &stack : &earlier_stack, starts ? &earlier_stack : nullptr);
  for (std::size_t i = 0; i < signals.size(); ++i)
    ::sigaction(signals[i], starts ? &action : &earlier[i], starts ? &earlier[i] : nullptr);
}

#endif

}  // namespace congest
