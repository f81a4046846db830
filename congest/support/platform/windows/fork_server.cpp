// Windows cannot fork. Each job gets a new process with this one's command line, and a variable that names a
// server by the order in which they are made. That process does the job when it comes to make that server.

#include "congest/support/platform/fork_server.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <io.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <sstream>
#include <system_error>
#include <thread>

#include "congest/error.hpp"
#include "congest/support/platform/windows/api.hpp"

namespace congest {
namespace {

constexpr const wchar_t* job_variable = L"CONGEST_JOB";
// Windows gives a crash an exit status whose first hexadecimal digit is C, like these.
constexpr DWORD status_out_of_time = 0xC0000044;
constexpr DWORD status_aborted = 0xC0000409;

struct HandleCloser {
  void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, HandleCloser>;

void require_started(bool succeeded) {
  if (succeeded) return;
  const auto cause = static_cast<int>(GetLastError());
  throw ResourceError("cannot start a subprocess: " + std::system_category().message(cause));
}

Handle checked(HANDLE handle) {
  require_started(handle != nullptr && handle != INVALID_HANDLE_VALUE);
  return Handle(handle);
}

Handle open_for_child(const std::wstring& name) {
  SECURITY_ATTRIBUTES inherited{.nLength = sizeof inherited, .bInheritHandle = TRUE};
  return checked(CreateFileW(name.c_str(), GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE,
                             &inherited, OPEN_EXISTING, 0, nullptr));
}

/// Ends at once, with no destructor run and no dialog shown.
[[noreturn]] void end_process(DWORD status) {
  TerminateProcess(GetCurrentProcess(), status);
  std::_Exit(1);
}

struct Assignment {
  unsigned server = 0;
  std::intptr_t pipe = 0;
};

/// What this process was started for. Server 0 means no job.
Assignment take_assignment() {
  Assignment assignment;
  if (const wchar_t* value = _wgetenv(job_variable)) {
    std::wistringstream(value) >> assignment.server >> assignment.pipe;
    _wputenv_s(job_variable, L"");
  }
  return assignment;
}

[[noreturn]] void do_one_job(std::intptr_t pipe, const std::function<void(Channel&)>& job) {
  SetUnhandledExceptionFilter(
      [](EXCEPTION_POINTERS* crash) -> LONG { end_process(crash->ExceptionRecord->ExceptionCode); });
  static_cast<void>(std::signal(SIGABRT, [](int) { end_process(status_aborted); }));
  Channel channel(_open_osfhandle(pipe, O_BINARY));
  try {
    job(channel);
    channel.flush();
  } catch (...) {
    end_process(1);
  }
  end_process(0);
}

std::wstring environment_with(const std::wstring& setting) {
  wchar_t* own = GetEnvironmentStringsW();
  std::wstring block;
  for (const wchar_t* entry = own; *entry != L'\0'; entry = own + block.size()) block.append(entry) += L'\0';
  FreeEnvironmentStringsW(own);
  return block + setting + L'\0';
}

double cpu_seconds_used() {
  FILETIME created, ended, kernel, user;
  GetProcessTimes(GetCurrentProcess(), &created, &ended, &kernel, &user);
  const auto seconds = [](FILETIME time) {
    return (time.dwHighDateTime * 0x1p32 + time.dwLowDateTime) * 1e-7;
  };
  return seconds(kernel) + seconds(user);
}

}  // namespace

struct ForkServer::State {
  unsigned number = 0;
  /// Windows ends the processes of this group when its handle closes, however this process ends.
  Handle group;
  Handle worker;
};

ForkServer::ForkServer(const std::function<void(Channel&)>& job) : state_(std::make_unique<State>()) {
  static const Assignment assignment = take_assignment();
  static std::atomic<unsigned> servers_made;
  state_->number = ++servers_made;
  if (state_->number == assignment.server) do_one_job(assignment.pipe, job);

  state_->group = checked(CreateJobObjectW(nullptr, nullptr));
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
  SetInformationJobObject(state_->group.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits);
}

ForkServer::~ForkServer() = default;

void ForkServer::start() {
  clear();
  static std::atomic<std::uint64_t> pipes_made;
  const std::wstring name =
      os::widen(fmt::format(R"(\\.\pipe\congestsim-{}-{})", GetCurrentProcessId(), ++pipes_made));
  // With room for the whole task, this process need not wait for the new one to start reading.
  constexpr DWORD pipe_bytes = 1 << 20;
  Handle own = checked(CreateNamedPipeW(name.c_str(), PIPE_ACCESS_DUPLEX | FILE_FLAG_FIRST_PIPE_INSTANCE,
                                        PIPE_REJECT_REMOTE_CLIENTS, 1, pipe_bytes, pipe_bytes, 0, nullptr));
  const Handle other = open_for_child(name);
  // A job must not read the trace from standard input, or print into the result.
  const Handle nowhere = open_for_child(L"NUL");
  STARTUPINFOW streams{.cb = sizeof streams,
                       .dwFlags = STARTF_USESTDHANDLES,
                       .hStdInput = nowhere.get(),
                       .hStdOutput = nowhere.get(),
                       .hStdError = GetStdHandle(STD_ERROR_HANDLE)};

  std::wstring program(os::longest_path, L'\0');
  program.resize(GetModuleFileNameW(nullptr, program.data(), os::longest_path));
  std::wstring command = GetCommandLineW();
  std::wstring environment =
      environment_with(job_variable + os::widen(fmt::format("={} {}", state_->number,
                                                            reinterpret_cast<std::intptr_t>(other.get()))));
  PROCESS_INFORMATION started{};
  // Without DETACHED_PROCESS, a program that has no console would open a window for each job.
  require_started(CreateProcessW(program.c_str(), command.data(), nullptr, nullptr, TRUE,
                                 CREATE_UNICODE_ENVIRONMENT | DETACHED_PROCESS, environment.data(), nullptr,
                                 &streams, &started));
  CloseHandle(started.hThread);
  state_->worker.reset(started.hProcess);
  AssignProcessToJobObject(state_->group.get(), started.hProcess);
  channel_.emplace(_open_osfhandle(reinterpret_cast<std::intptr_t>(own.release()), O_BINARY | O_NOINHERIT));
}

ProcessEnd ForkServer::finish() {
  const Handle worker = std::move(state_->worker);
  // A process that has begun to exit keeps its own status.
  TerminateProcess(worker.get(), 1);
  WaitForSingleObject(worker.get(), INFINITE);
  channel_.reset();
  DWORD status = 0;
  GetExitCodeProcess(worker.get(), &status);
  if (status >> 28 != 0xC) return {.exit_status = static_cast<int>(status)};
  return {.signal = status == status_aborted ? "Aborted" : fmt::format("exception {:#x}", status),
          .out_of_time = status == status_out_of_time};
}

void limit_cpu_seconds(unsigned seconds) {
  // The time that it took to get here is not the job's.
  std::thread([limit = cpu_seconds_used() + seconds] {
    while (cpu_seconds_used() < limit) Sleep(100);
    end_process(status_out_of_time);
  }).detach();
}

}  // namespace congest
