#pragma once

#include <algorithm>

#include "congest/observer.hpp"

namespace congest {

inline bool has_changes(const Settings& settings) {
  return !settings.changes.empty() || settings.random_changes > 0;
}

inline bool has_faults(const Settings& settings) { return has_changes(settings) || settings.loss > 0; }

/// Reads a list such as "quiet down A B; 900 crash C". Throws `InputError`, with the number of a bad line.
std::vector<Change> parse_changes(const Graph& graph, std::string_view text);

/// Whether the text is more like a list, even a faulty one, than like a path with a blank in it.
bool looks_like_changes(std::string_view text);

/// "set A B 2.5", with the graph's labels and units. `parse_changes` takes it after a time.
std::string change_text(const Graph& graph, const Change& change);
/// The same with its time, as in "quiet set A B 2.5".
std::string change_line(const Graph& graph, const Change& change);

/// A run's listed changes, and then those drawn from its seed. Throws `InputError` if its faults do not suit
/// the algorithm.
std::vector<Change> changes_of_run(const Algorithm& algorithm, const Graph& graph, const Settings& settings);

/// Says when each change is due. None passes the one before it.
class ChangeQueue {
 public:
  explicit ChangeQueue(std::span<const Change> changes) : left_(changes) {}

  bool empty() const { return left_.empty(); }
  /// The next change's round or tick, which is `now` at the earliest, or `never` if that is not known yet.
  std::uint64_t due(std::uint64_t now, bool is_quiet) const {
    if (empty() || (left_[0].due == Change::Due::quiet && !is_quiet)) return detail::never;
    return std::max({now, last_, left_[0].when + (left_[0].due == Change::Due::after ? last_ : 0)});
  }
  /// Takes the next change, and then all others that are due at the same time.
  std::span<const Change> take(std::uint64_t when) {
    const std::span<const Change> before = left_;
    last_ = when;
    do {
      left_ = left_.subspan(1);
    } while (due(when, false) == when);
    return before.first(before.size() - left_.size());
  }

 private:
  std::span<const Change> left_;
  std::uint64_t last_ = 0;
};

}  // namespace congest
