#include "congest/support/platform/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <thread>

#include "congest/error.hpp"
#include "congest/support/platform/os.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

constexpr std::size_t buffer_bytes = 1 << 18;
constinit thread_local WriteFailureScope* innermost_write_scope = nullptr;

/// Where the path's links lead, even if nothing is there yet. It stops at a name such as /dev/fd/1.
std::filesystem::path resolved(const std::filesystem::path& given) {
  constexpr int most_links = 40;
  std::error_code error;
  std::filesystem::path path = std::filesystem::absolute(given, error);
  for (int links = 0; links < most_links && !os::stream_at(path) && is_symlink(path, error); ++links)
    path = path.parent_path() / read_symlink(path, error);
  if (os::stream_at(path)) return path;
  const auto real = std::filesystem::weakly_canonical(path, error);
  return error ? path : real;
}

std::filesystem::path neighbour(std::filesystem::path path, const std::string& ending) {
  constexpr std::size_t longest_name_to_extend = 100;
  if (path.filename().native().size() > longest_name_to_extend) path.replace_filename("congestsim");
  return path += ending;
}

/// On Windows, a virus scanner holds each new file for a moment, and nothing can rename it meanwhile.
std::error_code rename_patiently(const std::filesystem::path& from, const std::filesystem::path& to) {
  std::error_code error;
  for (int attempts = os::replaces_open_files ? 1 : 100;;) {
    std::filesystem::rename(from, to, error);
    if (!error || --attempts == 0) return error;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)), file_(path_, open()) {}

int OutputFile::open() {
  const std::filesystem::path path = os::native_path(path_);
  std::error_code ignored;
  const std::filesystem::file_status existing = std::filesystem::status(path, ignored);
  int descriptor = -1;
  target_ = resolved(path);  // Renaming onto a symbolic link would replace the link, not its file.
  if (const auto stream = path_ == "-" ? STDOUT_FILENO : os::stream_at(target_)) {
    descriptor = os::duplicate(*stream);
  } else if (os::is_special(path) || is_symlink(target_, ignored)) {
    descriptor = os::open(path, O_WRONLY);  // A loop of links fails here.
  } else if (!exists(existing) || os::is_writable(path)) {
    for (int attempt = 0; attempt == 0 || (descriptor < 0 && errno == EEXIST); ++attempt) {
      temporary_ = neighbour(target_, fmt::format(".{}-{}.part", ::getpid(), attempt));
      descriptor = os::create_temporary(temporary_);
    }
    if (descriptor >= 0 && exists(existing)) {
      std::filesystem::permissions(temporary_, existing.permissions() & std::filesystem::perms::all, ignored);
    }
  }
  if (descriptor < 0) fail_to_write(path_);
  return descriptor;
}

OutputFile::~OutputFile() { abandon(); }

void OutputFile::abandon() {
  file_.close();
  if (temporary_.empty()) return;
  std::error_code ignored;
  std::filesystem::remove(temporary_, ignored);
  os::forget_temporary(std::exchange(temporary_, {}));
}

void OutputFile::attempt(const std::function<void()>& step) {
  try {
    if (file_.descriptor() >= 0) step();
  } catch (const Error&) {
    if (innermost_write_scope == nullptr) throw;
    abandon();
    innermost_write_scope->on_failure_();
  }
}

void OutputFile::require_room(double estimated_bytes) const {
  if (temporary_.empty()) return;
  std::error_code unknown;
  const std::filesystem::space_info disk = std::filesystem::space(temporary_, unknown);
  const auto room = static_cast<double>(disk.available);
  // Some file systems give 0 for what they do not know.
  if (unknown || disk.capacity == 0 || estimated_bytes <= room) return;
  throw ResourceError(fmt::format("{} needs about {}, and its disk has room for {}", printable(path_),
                                  format_bytes(estimated_bytes), format_bytes(room)));
}

void OutputFile::write(std::string_view text) {
  buffer_ += text;
  if (buffer_.size() < buffer_bytes) return;
  attempt([this] { file_.write(buffer_); });
  buffer_.clear();
}

void OutputFile::commit() {
  attempt([this] { put_in_place(); });
}

void OutputFile::put_in_place() {
  file_.write(std::exchange(buffer_, {}));
  if (temporary_.empty()) return;
  file_.sync();
  if (!os::keep(file_.descriptor())) fail_to_write(path_);
  file_.close();
  const std::error_code error = rename_patiently(temporary_, target_);
  const std::filesystem::path finished = std::exchange(temporary_, {});
  os::forget_temporary(finished);
  if (!error) return;
  std::error_code ignored;
  const std::string remark = exists(finished, ignored) ? ". Its text is in " + os::path_text(finished) : "";
  errno = error.default_error_condition().value();
  fail_to_write(path_, remark);
}

WriteFailureScope::WriteFailureScope(std::function<void()> on_failure)
    : on_failure_(std::move(on_failure)), outer_(std::exchange(innermost_write_scope, this)) {}

WriteFailureScope::~WriteFailureScope() { innermost_write_scope = outer_; }

void write_file(const std::string& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

void require_writable(const std::string& path) {
  std::error_code ignored;
  // Opening and closing a pipe would tell its reader that the text has ended.
  if (!std::filesystem::is_fifo(os::native_path(path), ignored)) const OutputFile trial(path);
}

void require_svg_name(const std::string& path, std::string_view advice) {
  const std::string name = lower_case(path);
  for (const std::string_view other :
       split("bmp csv docx emf eps gif html jpeg jpg json pdf pgf png ps svgz tex tif tiff webp xlsx", ' ')) {
    if (!name.ends_with(fmt::format(".{}", other))) continue;
    throw InputError(
        fmt::format("cannot write {} as .{}: its name should end in .svg. {}", path, other, advice));
  }
}

std::string neighbour_of(const std::string& path, const std::string& ending) {
  return os::path_text(neighbour(os::native_path(path), ending));
}

bool is_open_stream(const std::string& path) {
  return os::stream_at(resolved(os::native_path(path))).has_value();
}

bool is_replaceable(const std::string& path) {
  return path != "-" && !is_special_file(path) && !is_open_stream(path);
}

bool same_file(const std::string& a, const std::string& b) {
  const auto spelling = [](const std::string& path) {
    const std::string text = os::path_text(resolved(os::native_path(path)));
    return os::names_ignore_case ? lower_case(text) : text;
  };
  std::error_code ignored;
  return spelling(a) == spelling(b) ||
         std::filesystem::equivalent(os::native_path(a), os::native_path(b), ignored);
}

}  // namespace congest
