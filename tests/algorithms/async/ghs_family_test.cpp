// Seeded and exhaustive attacks on the variants of GHS, and on designs that lack one of their rules.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <array>
#include <map>
#include <numeric>

#include "algorithms/async/ghs_family/leader_distance.hpp"
#include "algorithms/async/ghs_family/root_distance.hpp"
#include "congest/explore.hpp"
#include "congest/support/random.hpp"
#include "tests/support/graphs.hpp"
#include "tests/support/runs.hpp"
#include "tests/support/scaled.hpp"

namespace congest {
namespace {

constexpr std::array variant_names{"fast-report", "autonomst",     "root-size",          "awe-fm",
                                   "optimst",     "optimst-no-fr", "optimst-multiphase", "awerbuch"};

/// Random graphs rarely have the long lines of waiting fragments that the distance techniques act on. This is
/// a tree of such lines, each with weights that rise from where it starts, and heavy chords to Test.
Graph tangle_of_chains(std::uint64_t seed, NodeId max_nodes) {
  Random random(seed, 7);
  const NodeId nodes = 6 + random.below(max_nodes - 5);
  std::vector<NodeId> ids(nodes);
  std::iota(ids.begin(), ids.end(), NodeId{0});
  random.shuffle(ids);
  std::map<std::pair<NodeId, NodeId>, Weight> weights;
  const NodeId mean_length = 2 + random.below(12U);
  Weight weight = 0;
  for (NodeId node = 1; node < nodes; ++node) {
    weight = random.below(mean_length) == 0 ? random.below(20) : weight + random.below(3);
    const NodeId anchor = random.below(mean_length) == 0 ? random.below(node) : node - 1;
    weights[std::minmax(ids[node], ids[anchor])] = weight;
  }
  for (NodeId chords = random.below(nodes); chords > 0; --chords) {
    const NodeId a = random.below(nodes);
    const NodeId b = random.below(nodes);
    if (a != b) weights.emplace(std::minmax(a, b), 20 + random.below(40));
  }
  std::vector<Edge> edges;
  edges.reserve(weights.size());
  for (const auto& [ends, edge_weight] : weights) edges.push_back({edge_weight, ends.first, ends.second});
  return Graph::from_edges(nodes, std::move(edges));
}

/// Most are small, so that there can be many. A few are large enough for the higher levels.
Graph graph_to_attack(std::uint64_t seed) {
  const NodeId scale = seed % 50 == 0 ? 4 : 1;
  return seed % 3 == 0 ? testing::awkward_graph(seed, 24 * scale) : tangle_of_chains(seed, 48 * scale);
}

/// Tries graph after graph, each under the five tactics of `explore` and in five timed runs.
struct Attack final : Observer {
  explicit Attack(const Algorithm& attacked) : algorithm(attacked) {}

  const Algorithm& algorithm;
  std::uint64_t schedules = 0;
  /// Of the timed runs, with the reasons for putting a message off.
  std::map<std::string, std::uint64_t> events;

  void on_offer(const OfferEvent& offer) override {
    if (offer.put_off) ++events[std::string(offer.why.view())];
  }

  /// What went wrong first, or "".
  std::string first_failure(int graphs) {
    for (int seed = 1; seed <= graphs; ++seed) {
      const std::string failure = try_graph(seed);
      if (!failure.empty()) return fmt::format("{}, seed {}: {}", algorithm.name, seed, failure);
    }
    return "";
  }

  std::string try_graph(std::uint64_t seed) {
    Random random(seed, 8);
    const auto any_wake = [&] { return std::array{Wake::all, Wake::one, Wake::random}[random.below(3)]; };
    const Graph graph = graph_to_attack(seed);
    const WeightRange range = graph.weight_range();
    const bool weights_can_be_delays = range.lowest >= 0 && range.highest < 1'000'000;
    for (const Delay delay : {Delay::unit, weights_can_be_delays ? Delay::weight : Delay::unit,
                              Delay::uniform, Delay::uniform, Delay::uniform}) {
      ++schedules;
      try {
        const Report report =
            run(algorithm, graph, {.seed = random.next(), .delay = delay, .wake = any_wake()},
                {.observers = {this}});
        for (const EventRow& event : report.events) events[event.name] += event.count;
        if (report.failure()) return *report.failure();
      } catch (const Error& error) {
        return error.what();
      }
    }
    const Exploration found =
        explore(algorithm, {.graph = graph, .settings = {.seed = seed, .wake = any_wake()}, .schedules = 5});
    schedules += found.coverage.schedules;
    return found.counterexample ? found.counterexample->failure + ": " + found.counterexample->schedule.text()
                                : "";
  }
};

/// Searches every order of events, and returns how many states that took.
std::uint64_t states_survived(const std::string& name, Search search) {
  search.exhaustive = true;
  const Exploration found = explore(testing::builtin(name), search);
  REQUIRE_MESSAGE(!found.counterexample, name, ": ", found.counterexample.value_or(Counterexample{}).failure);
  return found.coverage.states;
}

/// No level is raised on four nodes. On this path of rising weights, the last leader's probe goes far enough.
Search line_of_six() {
  return {.graph = Graph::from_edges(6, {{1, 0, 1}, {2, 1, 2}, {3, 2, 3}, {4, 3, 4}, {5, 4, 5}}),
          .settings = {.wake = Wake::all}};
}

using Granted = ghs::GrantedLevels<ghs::Overtaking<ghs::Plain>>;

/// Absorbs a waiting fragment by the level in its Connect, as GHS does, whatever it has been raised to since.
struct Ungranted : Granted {
  using Granted::on_message;
  void on_message(AsyncNode& node, NodeId from, const ghs::Connect& request) override {
    // NOLINTNEXTLINE(bugprone-parent-virtual-call)
    is_basic(node, from) ? Ghs::on_message(node, from, request) : Granted::on_message(node, from, request);
  }
};

TEST_CASE("every variant of GHS survives seeded schedules, in which all of its rules fire") {
  const int graphs = testing::scaled(150);
  for (const std::string name : variant_names) {
    Attack attack{testing::builtin(name)};
    CHECK(attack.first_failure(graphs) == "");
    if (graphs < 150) continue;
    for (const Term& term : attack.algorithm.glossary) {
      // The rare merge after a raise has a test of its own.
      const bool is_event = term.name.find(' ') != std::string::npos && term.name != "merged after a raise";
      if (is_event) CHECK_MESSAGE(attack.events[term.name] > 0, name, ": ", term.name);
    }
  }
}

TEST_CASE("every variant of GHS survives every order of events on three nodes") {
  for (const char* name : variant_names) CHECK(states_survived(name, {.nodes = 3}) > 0);
}

TEST_CASE("a leader that raises its level without a grant makes a cycle") {
  const Algorithm flawed =
      define_algorithm<ghs::Variant<ghs::LeaderDistance<Ungranted>>>({.name = "ungranted"});
  bool cycle = false;
  for (std::uint64_t seed = 1; seed <= 500 && !cycle; ++seed) {
    const std::string failure =
        testing::failure_of(flawed, tangle_of_chains(seed, 24), {.seed = seed, .max_messages = 3000});
    cycle = failure.find("a cycle") != std::string::npos;
  }
  CHECK(cycle);
}

TEST_CASE("with grants, Leader Distance is right even alone, where fragments often merge at unequal levels") {
  const Algorithm alone = define_algorithm<ghs::Variant<ghs::LeaderDistance<Granted>>>({.name = "alone"});
  Attack attack{alone};
  CHECK(attack.first_failure(std::max(testing::scaled(150), 20)) == "");
  CHECK(attack.events["merged after a raise"] > 0);
}

// scripts/stress-variants runs this, a subcase at a time.
TEST_CASE("the long attack on each variant of GHS" * doctest::test_suite("long")) {
  for (const char* name : variant_names) {
    SUBCASE(name) {
      Attack attack{testing::builtin(name)};
      REQUIRE(attack.first_failure(10'000) == "");
      std::string summary = fmt::format("{}: no failure in {} schedules\n", name, attack.schedules);
      for (const auto& [event, count] : attack.events) summary += fmt::format("  {}: {}\n", event, count);
      fmt::print("{}  states on up to 4 nodes: {}\n  states on the line of 6: {}\n", summary,
                 states_survived(name, {.nodes = 4}), states_survived(name, line_of_six()));
    }
  }
}

}  // namespace
}  // namespace congest
