#include <doctest/doctest.h>

#include <atomic>
#include <mutex>
#include <set>
#include <thread>

#include "congest/families.hpp"
#include "congest/protocols.hpp"
#include "tests/support/runs.hpp"

namespace congest::testing::tasks {
namespace {

struct Number {
  NodeId value = 0;
  static constexpr auto wire = message("Number", field::count("value", &Number::value));
};

template <RoundTask<> (*Body)(RoundNode&)>
struct Program {
  using Messages = MessageList<Number, protocols::TreeWave>;
  static RoundTask<> run(RoundNode& node) { return Body(node); }
};

template <RoundTask<> (*Body)(RoundNode&)>
Report run_task(const Graph& graph, const Execution& execution = {}) {
  const auto accept = [](const Graph&, std::span<const NodeOutput>) { return std::optional<std::string>(); };
  return run(define_algorithm<Program<Body>>({.name = "task", .model = Model::congest, .check = accept}),
             graph, {}, execution);
}

/// Each node learns its depth below node 0, the size of its subtree, and the size of the whole tree.
RoundTask<> census(RoundNode& node) {
  const protocols::Tree tree = co_await protocols::bfs_tree(node, node.id() == 0);
  const auto add = [](Number a, Number b) { return Number{a.value + b.value}; };
  const Number below = co_await protocols::convergecast(node, tree, Number{1}, add);
  const Number all = co_await protocols::broadcast(node, tree, below);
  node.output("depth", tree.depth);
  node.output("below", below.value);
  node.output("all", all.value);
}

TEST_CASE("sub-protocols count a path, and keep all nodes in step") {
  const Report report = run_task<census>(generate_graph({"path", 9}));
  CHECK(report.rounds_until_halt == 3 * 9);
  REQUIRE(report.outputs.size() == 9);
  for (const NodeOutputRow& row : report.outputs)
    CHECK(row.values == std::vector<NamedValue>{{"depth", row.id}, {"below", 9 - row.id}, {"all", 9}});
}

TEST_CASE("a coroutine may be resumed by another thread") {
  const Graph graph = generate_graph({"sparse", 700});
  CHECK(to_json(run_task<census>(graph, {.threads = 3, .least_work_for_threads = 0})) ==
        to_json(run_task<census>(graph, {.threads = 1})));
}

RoundTask<int> one() { co_return 1; }

RoundTask<int> fail_later(RoundNode& node) {
  co_await node.next_round();
  throw std::runtime_error("from below");
}

RoundTask<> call_many(RoundNode& node) {
  int total = 0;
  while (total < 200'000) total += co_await one();
  try {
    co_await fail_later(node);
  } catch (const std::runtime_error&) {
    node.output("caught in", static_cast<std::int64_t>(node.round()));
  }
}

RoundTask<> let_it_through(RoundNode& node) { co_await fail_later(node); }

TEST_CASE("tasks end without using up the stack, and pass their exceptions to their callers") {
  const Graph graph = generate_graph({"path", 1});
  CHECK(run_task<call_many>(graph).outputs.at(0).values == std::vector<NamedValue>{{"caught in", 2}});
  CHECK(thrown_by<RunFailure>([&] { run_task<let_it_through>(graph); }) == "round 2, node 0: from below");
}

RoundTask<> read_an_edge_a_round(RoundNode& node) {
  std::vector<Weight> weights;
  for (const OwnEdge edge : node.edges()) {
    weights.push_back(edge.weight);
    co_await node.next_round();
  }
  node.output("weights", weights);
}

TEST_CASE("a loop over the edges that spans rounds sees only the node's own") {
  const Graph graph = generate_graph({"uniform", 7});
  const Report report = run_task<read_an_edge_a_round>(graph);
  RowBuffer buffer;
  for (NodeId node = 0; node < 7; ++node)
    CHECK(std::ranges::equal(report.outputs.at(node).lists.at(0).items, graph.row(node, buffer).weights));
}

RoundTask<> read_a_message_a_round(RoundNode& node) {
  node.broadcast(Number{});
  co_await node.next_round();
  for ([[maybe_unused]] const auto incoming : node.received<Number>()) co_await node.next_round();
}

TEST_CASE("a loop over the inbox that spans rounds is refused") {
  const auto attempt = [] { run_task<read_a_message_a_round>(generate_graph({"ring", 4})); };
  CHECK(thrown_by<ModelViolation>(attempt).starts_with(
      "round 3, node 0: it read the messages of an earlier round"));
}

RoundTask<> hurry(RoundNode& node) { co_await protocols::bfs_tree(node, node.id() == 0, 4); }

TEST_CASE("a tree must be less deep than its rounds") {
  CHECK(run_task<hurry>(generate_graph({"path", 4})).rounds == 4);
  CHECK(thrown_by<RunFailure>([] { run_task<hurry>(generate_graph({"path", 5})); }).ends_with("that deep"));
}

/// It stands for a global variable, and is guarded only so that the test itself has no race.
struct Threads {
  static inline std::mutex guard;
  static inline std::set<std::thread::id> seen;
};

RoundTask<> note_thread(RoundNode& node) {
  for (int round = 0; round < 40; ++round) {
    {
      const std::scoped_lock lock(Threads::guard);
      Threads::seen.insert(std::this_thread::get_id());
    }
    std::this_thread::yield();
    co_await node.next_round();
  }
}

TEST_CASE("a program of one's own gets threads only on request") {
  const Graph graph = generate_graph({"ring", 4000});
  run_task<note_thread>(graph);
  CHECK(Threads::seen == std::set{std::this_thread::get_id()});
  run_task<note_thread>(graph, {.threads = 2});
  CHECK(Threads::seen.size() == 2);
}

}  // namespace
}  // namespace congest::testing::tasks
