#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "congest/formats.hpp"
#include "congest/formats/text/words.hpp"

namespace congest::formats {

/// What keeps a small file from costing much.
struct Limits {
  std::uint64_t nodes = 100'000'000;
  /// How many more nodes a header may declare, or edges a DOT file imply, than the file has bytes.
  std::uint64_t implied_items = 5'000'000;
  std::size_t nesting = 200;
  /// Gzipped data may grow to this size, and beyond it by `gzip_ratio` times its own.
  std::uint64_t gzip_bytes = 256'000'000;
  std::uint64_t gzip_ratio = 200;
};

/// A position in the text. It becomes a line number only when a message needs one.
using Place = const char*;

/// One input: its text, the user's options, and the way to tell the user about it.
class Source {
 public:
  /// Unpacks and decodes the bytes. The text is UTF-8 with LF line ends, no NUL inside and one after it.
  Source(std::string_view name, std::string bytes, ReadOptions options, Limits limits = {});
  /// For data that is not a file. The text is taken as it is, and `name_place` words an offset into it.
  Source(std::string_view name, std::string text, ReadOptions options,
         std::function<std::string(std::size_t)> name_place)
      : name_(name),
        text_(std::move(text)),
        options_(std::move(options)),
        name_place_(std::move(name_place)) {}

  bool is_file() const { return !name_place_; }
  std::string_view text() const { return text_; }
  /// The last character of the text, for faults that show only once all is read.
  Place end() const;
  /// The current line, or the end once there is none.
  Place place_of(const Lines& lines) const { return lines.size() > 0 ? lines.place() : end(); }
  const ReadOptions& options() const { return options_; }
  /// The two parts of `--ends`, if it was given.
  std::optional<std::array<std::string_view, 2>> named_ends() const;
  const Limits& limits() const { return limits_; }
  std::size_t line_of(Place place) const;
  /// Frees the text, which ends the life of every view and place.
  void release_text();

  /// Throws an `InputError`. The place may be null.
  [[noreturn]] void fail(Place place, std::string_view cause) const;
  /// Throws a `ResourceError`. The place may be null.
  [[noreturn]] void refuse(Place place, std::string_view cause) const;
  [[noreturn]] void fail_two_ways(Place place, std::string_view first, std::string_view second) const;
  [[noreturn]] void fail_second_graph(Place place) const;

  /// A whole number of zero or more; `what` names it if it is not one.
  std::uint64_t count(Place place, std::string_view word, std::string_view what) const;
  /// A header's number of nodes, which is checked against the limits.
  NodeId node_count(Place place, std::string_view word) const;
  /// The id of a node that the file numbers from 1.
  NodeId numbered_node(std::string_view word, NodeId nodes) const;
  void check_count(Place place, std::uint64_t declared, std::uint64_t found, std::string_view noun) const;
  void check_nesting(Place place, std::size_t depth) const;

  void notice(std::string sentence) { notices_.push_back(std::move(sentence)); }
  std::vector<std::string> take_notices() { return std::move(notices_); }

 private:
  std::string located(Place place, std::string_view cause) const;

  std::string name_;
  std::string text_;
  ReadOptions options_;
  Limits limits_;
  std::function<std::string(std::size_t)> name_place_;
  std::vector<std::string> notices_;
};

/// A piece of the file, quoted, shortened and safe to print.
std::string shown(std::string_view text);

}  // namespace congest::formats
