#include "congest/support/platform/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>

#include "congest/support/platform/os.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

constexpr std::size_t buffer_bytes = 1 << 18;

std::filesystem::path resolved(const std::filesystem::path& path) {
  std::error_code error;
  const auto real = std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  return error ? path : real;
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)), file_(path_, open()) {}

int OutputFile::open() {
  const std::filesystem::path path = os::native_path(path_);
  std::error_code ignored;
  const std::filesystem::file_status existing = std::filesystem::status(path, ignored);
  int descriptor = -1;
  if (path_ == "-") {
    descriptor = os::duplicate(STDOUT_FILENO);
  } else if (os::is_special(path)) {
    descriptor = os::open(path, O_WRONLY);
  } else if (!exists(existing) || os::is_writable(path)) {
    target_ = resolved(path);  // Renaming onto a symbolic link would replace the link, not its file.
    for (int attempt = 0; attempt == 0 || (descriptor < 0 && errno == EEXIST); ++attempt) {
      (temporary_ = target_) += fmt::format(".{}-{}.part", ::getpid(), attempt);
      descriptor = os::open(temporary_, O_WRONLY | O_CREAT | O_EXCL);
    }
    if (descriptor >= 0 && exists(existing)) {
      std::filesystem::permissions(temporary_, existing.permissions() & std::filesystem::perms::all, ignored);
    }
  }
  if (descriptor < 0) fail_to_write(path_);
  return descriptor;
}

OutputFile::~OutputFile() {
  file_.close();
  if (std::error_code ignored; !temporary_.empty()) std::filesystem::remove(temporary_, ignored);
}

void OutputFile::write(std::string_view text) {
  buffer_ += text;
  if (buffer_.size() < buffer_bytes) return;
  file_.write(buffer_);
  buffer_.clear();
}

void OutputFile::commit() {
  file_.write(std::exchange(buffer_, {}));
  if (temporary_.empty()) return;
  file_.sync();
  file_.close();
  std::error_code error;
  std::filesystem::rename(temporary_, target_, error);
  errno = error.default_error_condition().value();
  if (error) fail_to_write(path_);
  temporary_.clear();
}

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

bool same_file(const std::string& a, const std::string& b) {
  const auto spelling = [](const std::string& path) {
    const std::u8string full = resolved(os::native_path(path)).u8string();
    const std::string text(full.begin(), full.end());
    return os::names_ignore_case ? lower_case(text) : text;
  };
  std::error_code ignored;
  return spelling(a) == spelling(b) ||
         std::filesystem::equivalent(os::native_path(a), os::native_path(b), ignored);
}

}  // namespace congest
