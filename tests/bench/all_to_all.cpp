// Every node sends every other a payload of its own, and reads all that it gets. No broadcast helps here.
// With the argument "scattered", each sends in an order of its own. With "coroutine", it is written as one.
#include <cstdio>
#include <string_view>

#include "congest/families.hpp"
#include "congest/run.hpp"

namespace {

using namespace congest;

constexpr std::uint64_t exchanges = 8;
constexpr NodeId nodes = 4096;

struct Personal {
  NodeId sender;
  NodeId receiver;
  static constexpr auto wire =
      message("Personal", field::id("sender", &Personal::sender), field::id("receiver", &Personal::receiver));
};

template <bool Scattered>
struct Exchange {
  using Messages = MessageList<Personal>;

  void on_round(RoundNode& node) {
    const NodeId self = node.id();
    std::int64_t intact = 0;
    for (const auto [from, personal] : node.received<Personal>()) {
      intact += personal.sender == from && personal.receiver == self ? 1 : 0;
    }
    node.output("intact", all_intact += intact);
    if (node.round() > exchanges) return node.halt();
    for (NodeId i = 0; i < nodes; ++i) {
      const NodeId to = Scattered ? (i * 2531 + self) % nodes : i;
      if (to != self) node.send(to, Personal{self, to});
    }
  }

  std::int64_t all_intact = 0;
};

struct ExchangeTask {
  using Messages = MessageList<Personal>;

  static RoundTask<> run(RoundNode& node) {
    const NodeId self = node.id();
    std::int64_t intact = 0;
    for (std::uint64_t exchange = 0; exchange < exchanges; ++exchange) {
      for (NodeId to = 0; to < nodes; ++to) {
        if (to != self) node.send(to, Personal{self, to});
      }
      co_await node.next_round();
      for (const auto [from, personal] : node.received<Personal>()) {
        intact += personal.sender == from && personal.receiver == self ? 1 : 0;
      }
    }
    node.output("intact", intact);
  }
};

std::optional<std::string> all_arrived(const Graph& graph, std::span<const NodeOutput> outputs) {
  for (const NodeOutput& output : outputs) {
    if (output.value("intact") != static_cast<std::int64_t>(exchanges * (graph.node_count() - 1)))
      return "a payload went astray";
  }
  return std::nullopt;
}

}  // namespace

int main(int argc, char** argv) {
  const std::string_view kind = argc > 1 ? argv[1] : "";
  const auto define = kind == "coroutine"   ? define_algorithm<ExchangeTask>
                      : kind == "scattered" ? define_algorithm<Exchange<true>>
                                            : define_algorithm<Exchange<false>>;
  const Report report = run(define({.name = "all-to-all", .check = all_arrived, .threads_by_default = true}),
                            generate_graph({"equal", nodes}));
  std::puts(to_json(report).c_str());
  return report.failure() ? 1 : 0;
}
