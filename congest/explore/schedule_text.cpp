// A schedule as one word: v1/NODES/LINKS/WAKE/EDGES/STEPS, such as v1/2/reorder/random/0-1:5/w0,0-1,1-0+1.
#include <fmt/format.h>

#include <charconv>

#include "congest/error.hpp"
#include "congest/explore.hpp"

namespace congest {
namespace {

constexpr NodeId most_schedule_nodes = 100'000;

class ScheduleReader {
 public:
  explicit ScheduleReader(std::string_view text) : whole_(text), left_(text) {}

  bool takes(char letter) {
    if (!left_.starts_with(letter)) return false;
    left_.remove_prefix(1);
    return true;
  }

  void expect(char letter) {
    if (!takes(letter)) fail(fmt::format("'{}'", letter));
  }

  template <class Integer>
  Integer number() {
    Integer value = 0;
    const auto [end, error] = std::from_chars(left_.data(), left_.data() + left_.size(), value);
    if (error != std::errc()) fail("a number");
    left_.remove_prefix(end - left_.data());
    return value;
  }

  NodeId node(NodeId nodes) {
    const auto id = number<NodeId>();
    if (id >= nodes) fail(fmt::format("a node below {}", nodes));
    return id;
  }

  /// Up to the next slash, which it takes too.
  std::string_view word() {
    const std::string_view found = left_.substr(0, left_.find('/'));
    left_.remove_prefix(found.size());
    expect('/');
    return found;
  }

  /// Up to the end.
  std::vector<ScheduleStep> steps(NodeId nodes) {
    std::vector<ScheduleStep> all;
    while (!left_.empty()) {
      if (!all.empty()) expect(',');
      ScheduleStep& step = all.emplace_back();
      if (!takes('w')) {
        step.from = node(nodes);
        expect('-');
      }
      step.to = node(nodes);
      if (step.from && takes('+')) step.overtakes = number<std::uint32_t>();
    }
    return all;
  }

  [[noreturn]] void fail(std::string_view wanted) const {
    throw InputError(
        fmt::format("the schedule needs {} at character {}", wanted, whole_.size() - left_.size() + 1));
  }

 private:
  std::string_view whole_;
  std::string_view left_;
};

}  // namespace

std::string Schedule::text() const {
  std::string text = fmt::format("v1/{}/{}/{}/", nodes, name_of(links), name_of(wake));
  const auto separator = [&] { return text.ends_with('/') ? "" : ","; };
  for (const Edge& edge : edges)
    text += fmt::format("{}{}-{}:{}", separator(), edge.low, edge.high, edge.weight);
  text += '/';
  for (const ScheduleStep& step : steps) {
    text += step.from ? fmt::format("{}{}-{}", separator(), *step.from, step.to)
                      : fmt::format("{}w{}", separator(), step.to);
    if (step.overtakes > 0) text += fmt::format("+{}", step.overtakes);
  }
  return text;
}

void Schedule::set_steps(std::string_view text) { steps = ScheduleReader(text).steps(nodes); }

Schedule Schedule::parse(std::string_view text) {
  ScheduleReader reader(text);
  reader.expect('v');
  if (const auto version = reader.number<unsigned>(); version != 1) {
    throw InputError(fmt::format("the schedule has version {}, and this release reads version 1", version));
  }
  reader.expect('/');
  Schedule schedule{reader.number<NodeId>()};
  if (schedule.nodes == 0 || schedule.nodes > most_schedule_nodes)
    reader.fail(fmt::format("1 to {} nodes", most_schedule_nodes));
  reader.expect('/');
  schedule.links = parse_choice<Links>(reader.word());
  schedule.wake = parse_choice<Wake>(reader.word());
  while (!reader.takes('/')) {
    if (!schedule.edges.empty()) reader.expect(',');
    const NodeId a = reader.node(schedule.nodes);
    reader.expect('-');
    const NodeId b = reader.node(schedule.nodes);
    reader.expect(':');
    schedule.edges.push_back(Edge::between(a, b, reader.number<Weight>()));
  }
  schedule.steps = reader.steps(schedule.nodes);
  return schedule;
}

}  // namespace congest
