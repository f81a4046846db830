#pragma once

#include <filesystem>
#include <functional>

#include "congest/support/platform/file.hpp"

namespace congest {

/// A file that appears whole or not at all: text goes to a temporary neighbour, which `commit` renames.
/// "-" is standard output. That, devices, pipes and whatever `is_open_stream` are written directly.
class OutputFile {
 public:
  /// Throws `InputError` if the path cannot be written.
  explicit OutputFile(std::string path);
  ~OutputFile();

  /// Throws a `ResourceError` that gives the estimate, unless the disk has room for it.
  void require_room(double estimated_bytes) const;
  /// Throws `ResourceError` on a full disk.
  void write(std::string_view text);
  /// If the rename fails, the neighbour stays, and the error names it.
  void commit();

 private:
  int open();
  void attempt(const std::function<void()>& step);
  void put_in_place();
  void abandon();

  std::string path_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  std::string buffer_;
  /// Closed once the text is to be dropped.
  File file_;
};

/// While it lives, an `OutputFile` that fails on this thread does not throw. It calls `on_failure` in place
/// of a handler, and drops its text. So a run can go on without its trace.
class WriteFailureScope {
 public:
  explicit WriteFailureScope(std::function<void()> on_failure);
  ~WriteFailureScope();
  WriteFailureScope(const WriteFailureScope&) = delete;
  WriteFailureScope& operator=(const WriteFailureScope&) = delete;

 private:
  friend OutputFile;
  std::function<void()> on_failure_;
  WriteFailureScope* outer_;
};

void write_file(const std::string& path, std::string_view text);

/// Throws what `OutputFile` would, and leaves no trace. Lets a caller fail before a long run.
void require_writable(const std::string& path);

/// Throws `InputError` if the name's ending promises a well-known format other than SVG.
void require_svg_name(const std::string& path, std::string_view advice);

/// The path with this ending added. A long name gives way to a short one, so that the result is legal.
std::string neighbour_of(const std::string& path, const std::string& ending);

/// Whether the path leads to a stream of this process, such as its standard output.
bool is_open_stream(const std::string& path);

/// Whether a second `OutputFile` for this path replaces the first, instead of adding to it.
bool is_replaceable(const std::string& path);

/// Whether two paths name one file, through links too. Neither has to exist.
bool same_file(const std::string& a, const std::string& b);

}  // namespace congest
