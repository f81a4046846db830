// Lists of changes as text.
#include <fmt/format.h>

#include <array>
#include <map>

#include "congest/engine/faults/change_list.hpp"
#include "congest/error.hpp"
#include "congest/support/text.hpp"
#include "congest/support/unknown_name.hpp"

namespace congest {
namespace {

struct ChangeForm {
  std::string_view name;
  std::string_view operands;
};
/// In the order of `Change::Kind`.
constexpr std::array<ChangeForm, 4> change_forms{
    {{"set", "U V W"}, {"down", "U V"}, {"crash", "U"}, {"restart", "U"}}};
constexpr std::string_view word_ends = " \t\r\n;";
/// Even the longest list of delays then stays far from the end of the clock.
constexpr std::uint64_t latest_change = 100'000'000'000;

/// Takes a word in double quotes off the text. Two quotes in a row stand for one.
std::string take_quoted_word(std::string_view& text) {
  std::string word;
  for (;; word += '"') {
    const std::size_t close = text.find('"', 1);
    if (close == std::string_view::npos) throw InputError("a quote is not closed");
    word += text.substr(1, close - 1);
    text.remove_prefix(close + 1);
    if (!text.starts_with('"')) return word;
  }
}

/// Takes the words of one line off the text, and leaves the line's end.
std::vector<std::string> take_line(std::string_view& text) {
  const auto take_until = [&](std::size_t end) {
    const std::string_view taken = text.substr(0, end);
    text.remove_prefix(taken.size());
    return taken;
  };
  for (std::vector<std::string> words;;) {
    take_until(text.find_first_not_of(" \t\r"));
    if (text.starts_with('#')) take_until(text.find('\n'));
    if (text.empty() || text[0] == '\n' || text[0] == ';') return words;
    words.push_back(text[0] == '"' ? take_quoted_word(text)
                                   : std::string(take_until(text.find_first_of(word_ends))));
  }
}

std::string label_word(const std::string& label) {
  if (!label.empty() && label[0] != '"' && label[0] != '#' &&
      label.find_first_of(word_ends) == std::string::npos)
    return label;
  std::string word = "\"";
  for (const char letter : label) word.append(letter == '"' ? 2 : 1, letter);
  return word + '"';
}

/// Moves the decimal point, so that no digit passes through a double.
Weight scaled_weight(const WeightScale& scale, std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  const std::optional<double> number = parse_as<double>(text);
  if (!number) throw InputError(fmt::format("the weight '{}' is not a number", printable(text)));
  if (scale.floating) return weight_of_double(*number);
  const std::size_t exponent = std::min(text.find_first_of("eE"), text.size());
  std::string digits(text.substr(0, exponent));
  if (digits.find_first_of("123456789") == std::string::npos) return 0;
  std::string_view power = exponent < text.size() ? text.substr(exponent + 1) : "0";
  if (power.starts_with('+')) power.remove_prefix(1);
  std::int64_t shift = std::int64_t{scale.decimals} + parse_as<int>(power).value_or(INT32_MIN);
  if (const std::size_t point = digits.find('.'); point != std::string::npos)
    shift -= static_cast<std::int64_t>(digits.erase(point, 1).size() - point);
  for (; shift < 0 && digits.ends_with('0'); ++shift) digits.pop_back();
  if (shift < 0) {
    throw InputError(fmt::format("the weight {} is finer than the graph's, which go in steps of {}", text,
                                 scale.format(1)));
  }
  const std::optional<Weight> weight = parse_as<Weight>(digits.append(static_cast<std::size_t>(shift), '0'));
  if (!weight) throw InputError(fmt::format("the weight {} does not fit in 64 bits", text));
  return *weight;
}

class ChangeReader {
 public:
  explicit ChangeReader(const Graph& graph) : scale_(graph.origin().scale) {
    for (NodeId node = 0; node < graph.node_count(); ++node) by_label_.emplace(graph.label(node), node);
  }

  Change read(std::span<const std::string> words) {
    Change change;
    read_time(words[0], change);
    if (words.size() == 1) throw InputError("expected set, down, crash or restart after the time");
    const ChangeForm& form = find_named("change", change_forms, words[1]);
    change.kind = static_cast<Change::Kind>(&form - change_forms.data());
    if (words.size() != 2 + split(form.operands, ' ').size())
      throw InputError(fmt::format("expected WHEN {} {}", form.name, form.operands));
    change.u = node_named(words[2]);
    if (change.is_of_link()) change.v = node_named(words[3]);
    if (change.is_of_link() && change.u == change.v) throw InputError("a link needs two different nodes");
    if (change.kind == Change::Kind::set) change.weight = scaled_weight(scale_, words[4]);
    return change;
  }

 private:
  void read_time(std::string_view word, Change& change) {
    if (word == "quiet") {
      earliest_ = 0;
      return;
    }
    change.due = word.starts_with('+') ? Change::Due::after : Change::Due::at;
    const auto when = parse_as<std::uint64_t>(word.substr(change.due == Change::Due::after ? 1 : 0));
    if (!when || *when > latest_change) {
      throw InputError(
          fmt::format("a line starts with a round or tick up to {}, with +N or with quiet, not '{}'",
                      with_commas(latest_change), printable(word)));
    }
    change.when = *when;
    if (change.due == Change::Due::after) return;
    if (*when < earliest_)
      throw InputError(fmt::format("changes apply in order, so {} cannot follow {}", *when, earliest_));
    earliest_ = *when;
  }

  NodeId node_named(const std::string& label) const {
    const std::size_t count = by_label_.count(label);
    if (count == 1) return by_label_.find(label)->second;
    throw InputError(
        fmt::format("{} named '{}'", count == 0 ? "no node is" : "several nodes are", printable(label)));
  }

  WeightScale scale_;
  std::multimap<std::string, NodeId> by_label_;
  std::uint64_t earliest_ = 0;
};

}  // namespace

std::vector<Change> parse_changes(const Graph& graph, std::string_view text) {
  std::vector<Change> changes;
  if (text.empty()) return changes;
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  // A file's lines are numbered as an editor numbers them, and a list on one line by its semicolons.
  const char counted_end = text.find('\n') == std::string_view::npos ? ';' : '\n';
  ChangeReader reader(graph);
  for (std::size_t line = 1; !text.empty(); text.remove_prefix(1)) {
    try {
      const std::vector<std::string> words = take_line(text);
      if (!words.empty()) changes.push_back(reader.read(words));
    } catch (const InputError& error) {
      throw InputError(fmt::format("--changes, line {}: {}", line, error.what()));
    }
    if (text.empty()) break;
    if (text[0] == counted_end) ++line;
  }
  return changes;
}

bool looks_like_changes(std::string_view text) {
  if (text.find_first_of("\n;#\"") != std::string_view::npos) return true;
  const std::vector<std::string> words = take_line(text);
  if (words.size() < 2) return words.empty();
  const auto is_verb = [](std::string_view word) {
    return std::ranges::count(change_forms, word, &ChangeForm::name) > 0;
  };
  const bool has_time = words[0] == "quiet" || words[0].find_first_not_of("+0123456789") == std::string::npos;
  return is_verb(words[1]) || (words.size() > 2 && (has_time || is_verb(words[0])));
}

std::string change_text(const Graph& graph, const Change& change) {
  std::string text = fmt::format("{} {}", change_forms.at(static_cast<std::size_t>(change.kind)).name,
                                 label_word(graph.label(change.u)));
  if (change.is_of_link()) text += ' ' + label_word(graph.label(change.v));
  if (change.kind == Change::Kind::set) text += ' ' + graph.origin().scale.format(change.weight);
  return text;
}

std::string change_line(const Graph& graph, const Change& change) {
  if (change.due == Change::Due::quiet) return "quiet " + change_text(graph, change);
  return fmt::format("{}{} {}", change.due == Change::Due::after ? "+" : "", change.when,
                     change_text(graph, change));
}

}  // namespace congest
