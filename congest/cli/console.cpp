#include "congest/cli/console.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "congest/error.hpp"
#include "congest/support/platform/process.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

/// A closed standard error must not turn into a second failure.
void to_standard_error(const std::string& text) { static_cast<void>(std::fputs(text.c_str(), stderr)); }

}  // namespace

void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw ResourceError(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
  }
}

void print_fitted(std::string_view text) {
  const char* given = std::getenv("COLUMNS");
  const unsigned width = parse_as<unsigned>(given != nullptr ? given : "").value_or(terminal_width());
  print_result(width == 0 ? std::string(text) : fitted(text, width));
}

void print_notice(std::string_view sentence) { to_standard_error("notice: " + printable(sentence) + '\n'); }

void print_error(std::string_view message) { to_standard_error("error: " + printable(message, true) + '\n'); }

std::string shell_command(const std::string& program, std::span<const std::string> arguments) {
  std::string line = shell_word(program);
  for (const std::string& word : arguments) line += ' ' + shell_word(word);
  return line;
}

ProgressLine::ProgressLine()
    : on_terminal_(standard_error_is_terminal()),
      start_(std::chrono::steady_clock::now()),
      next_draw_(start_ + std::chrono::seconds(2)) {}

void ProgressLine::update(const std::function<std::string()>& text) {
  if (!on_terminal_) return;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + std::chrono::milliseconds(200);
  shown_ = true;
  const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(now - start_).count();
  to_standard_error(fmt::format("\r\x1b[K{} s: {}", seconds, printable(text())));
}

void ProgressLine::wipe() {
  if (std::exchange(shown_, false)) to_standard_error("\r\x1b[K");
}

}  // namespace congest
