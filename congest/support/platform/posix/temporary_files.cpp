// Removes unfinished files when a signal ends the process.
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <mutex>

#include "congest/support/platform/os.hpp"

namespace congest::os {
namespace {

struct Unfinished {
  std::string path;
  /// A forked copy of the process must leave its parent's files alone.
  pid_t owner = ::getpid();
};

/// Handlers can take no lock, and may run on several threads at once. So no entry is freed once one has
/// begun.
std::array<std::atomic<Unfinished*>, 256> unfinished;
std::atomic<bool> ending;
std::mutex changing_unfinished;

void remove_unfinished_and_end(int signal) {
  remove_unfinished();
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

/// A signal that the program handles or ignores does not end it, and is left as it is.
void watch_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU, SIGABRT, SIGSEGV}) {
    struct sigaction action{};
    if (::sigaction(signal, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) continue;
    action.sa_handler = remove_unfinished_and_end;
    sigfillset(&action.sa_mask);
    ::sigaction(signal, &action, nullptr);
  }
}

void add_unfinished(const std::filesystem::path& path) {
  const std::lock_guard lock(changing_unfinished);
  watch_signals();
  const auto free = std::ranges::find_if(unfinished, [](const auto& slot) { return slot == nullptr; });
  if (free != unfinished.end()) *free = new Unfinished{path};
}

}  // namespace

void remove_unfinished() {
  ending = true;
  for (const auto& slot : unfinished) {
    const Unfinished* file = slot;
    if (file != nullptr && file->owner == ::getpid()) ::unlink(file->path.c_str());
  }
}

int create_temporary(const std::filesystem::path& path) {
  add_unfinished(path);
  const int descriptor = open(path, O_RDWR | O_CREAT | O_EXCL);
  const int cause = errno;
  if (descriptor < 0) keep(descriptor, path);
  errno = cause;
  return descriptor;
}

bool keep(int /*descriptor*/, const std::filesystem::path& path) {
  const std::lock_guard lock(changing_unfinished);
  const auto found = std::ranges::find_if(unfinished, [&](const auto& slot) {
    const Unfinished* file = slot;
    return file != nullptr && file->path == path.native();
  });
  const Unfinished* file = found == unfinished.end() ? nullptr : found->exchange(nullptr);
  if (!ending) delete file;
  return true;
}

}  // namespace congest::os
