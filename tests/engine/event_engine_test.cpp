#include <doctest/doctest.h>

#include <map>
#include <numeric>

#include "congest/engine/events/link_timing.hpp"
#include "congest/engine/events/tick_loads.hpp"
#include "congest/families.hpp"
#include "congest/support/random.hpp"
#include "tests/support/runs.hpp"

namespace congest {
namespace {

struct Numbered {
  unsigned number;
  static constexpr auto wire = message("Numbered", field::number("number", &Numbered::number, 9));
};

constexpr unsigned burst_length = 50;

/// Node 0 sends a burst to node 1, which notes each message that it takes. With `Countdown` it takes the last
/// first, and puts the others off until their turn.
template <bool Countdown>
struct Burst {
  using Messages = MessageList<Numbered>;
  void on_wake(AsyncNode& node) {
    if (node.id() == 1) return;
    for (unsigned number = 0; node.id() == 0 && number < burst_length; ++number)
      node.send(1, Numbered{number});
    node.halt();
  }
  void on_message(AsyncNode& node, NodeId /*from*/, const Numbered& got) {
    if (Countdown && got.number + taken + 1 != burst_length) return node.put_off();
    node.note("took", {{"number", got.number}});
    if (++taken == burst_length) node.label_phase(2), node.halt();
  }
  unsigned taken = 0;
};

struct Misbehaves {
  using Messages = MessageList<Numbered>;
  void on_wake(AsyncNode& node) {
    node.label_awaiting("a miracle");
    if (node.id() == 0) node.send(node.n() - 1, Numbered{7});
  }
  void on_message(AsyncNode& node, NodeId from, const Numbered& got) {
    node.edge_to(from).weight == 1 ? node.put_off() : node.send(from, got);
  }
};

struct Items {
  std::vector<unsigned> bits;
  static constexpr auto wire = message("Items", field::number("bits", &Items::bits, 1));
};

/// Nodes 0 and 1 pass an empty list to and fro. At its fifth return, node 0 sends one of this length to `To`.
template <NodeId To, std::size_t Length>
struct ErrsLate {
  using Messages = MessageList<Items>;
  void on_wake(AsyncNode& node) {
    if (node.id() == 0) node.send(1, Items{});
  }
  void on_message(AsyncNode& node, NodeId from, const Items& got) {
    node.id() == 0 && ++returns == 5 ? node.send(To, Items{std::vector<unsigned>(Length)})
                                     : node.send(from, got);
  }
  unsigned returns = 0;
};

struct Rally {
  using Messages = MessageList<Numbered>;
  void on_wake(AsyncNode& node) {
    if (node.id() == 1) node.send(0, Numbered{1});
  }
  void on_message(AsyncNode& node, NodeId from, const Numbered& got) {
    if (got.number < 10) node.send(from, Numbered{got.number + 1});
    if (got.number >= 9) node.halt();
  }
};

/// Every node numbers its messages link by link, and answers each with two on links of its choice, until it
/// has sent its share. Nobody halts, and a message out of order ends the run.
struct Chatter {
  using Messages = MessageList<Numbered>;
  void on_wake(AsyncNode& node) {
    random = Random(node.private_seed());
    sent.resize(node.degree());
    heard.resize(node.degree());
    talk(node, 30);
  }
  void on_message(AsyncNode& node, NodeId from, const Numbered& got) {
    if (got.number != heard[node.port_of(from)]++) throw std::range_error("overtaken");
    talk(node, 2);
  }
  void talk(AsyncNode& node, unsigned messages) {
    for (; messages > 0 && share > 0; --messages, --share) {
      const NodeId port = random.below(node.degree());
      node.send(node.edges()[port].neighbour, Numbered{sent[port]++});
    }
  }
  Random random{0};
  unsigned share = 300;
  std::vector<unsigned> sent;
  std::vector<unsigned> heard;
};

template <class Program>
Algorithm unchecked() {
  return define_algorithm<Program>(
      {.name = "test", .check = [](const Graph&, auto) { return std::optional<std::string>(); }});
}

struct EventLog : Observer {
  void on_note(std::uint64_t, NodeId, Literal, std::span<const NamedValue> values) override {
    taken.push_back(values[0].value);
  }
  void on_alarm(std::uint64_t when, NodeId) override { alarms.push_back(when); }
  std::vector<std::int64_t> taken;
  std::vector<std::uint64_t> alarms;
};

Graph one_link(Weight weight) { return Graph::from_edges(2, {{weight, 0, 1}}); }

TEST_CASE("FIFO links keep their order under random delays, and reordering links do not") {
  for (const Links links : {Links::fifo, Links::reorder}) {
    EventLog log;
    const Report report =
        run(unchecked<Burst<false>>(), one_link(1), {.links = links}, {.observers = {&log}});
    CHECK(log.taken.size() == burst_length);
    CHECK(std::ranges::is_sorted(log.taken) == (links == Links::fifo));
    CHECK(report.time <= longest_uniform_delay);
  }
}

TEST_CASE("FIFO order holds on sparse and dense graphs, with many links of a node in use at once") {
  for (const GraphRecipe& recipe : {GraphRecipe{"sparse", 40, 1, 5}, {"sparse", 40, 2, 25}, {"equal", 40}}) {
    const Graph graph = generate_graph(recipe);
    CHECK_THROWS_WITH(run(unchecked<Chatter>(), graph), doctest::Contains("stalled"));
    CHECK_THROWS_WITH(run(unchecked<Chatter>(), graph, {.links = Links::reorder}),
                      doctest::Contains("overtaken"));
  }
}

TEST_CASE("time is the last delivery, and a level's times are when nodes reached it") {
  CHECK(run(unchecked<Burst<false>>(), one_link(5000), {.delay = Delay::unit}).time == 1U);
  CHECK(run(unchecked<Burst<false>>(), one_link(0), {.delay = Delay::weight}).time == 0U);
  const Report report =
      run(unchecked<Burst<false>>(), one_link(5000), {.delay = Delay::weight, .wake = Wake::one});
  CHECK(report.time == 5000U);
  CHECK_FALSE(report.rounds);
  REQUIRE(report.levels.size() == 3);
  CHECK((report.levels[0].first == 0 && report.levels[0].mean == 2500 && report.levels[0].last == 5000));
  CHECK((report.levels[2].nodes == 1 && report.levels[2].first == 5000));
  CHECK_THROWS_AS(run(unchecked<Burst<false>>(), one_link(-1), {.delay = Delay::weight}), InputError);
}

TEST_CASE("a paced link delivers as many whole messages in a tick as its budget holds") {
  for (const auto& [budget, per_tick] :
       {std::pair{"10", 1U}, {"29", 2U}, {"30", 3U}, {"unlimited", burst_length}}) {
    const Settings settings{
        .bandwidth = Bandwidth::parse(budget), .delay = Delay::weight, .links = Links::paced};
    const Report report = run(unchecked<Burst<false>>(), one_link(7), settings);
    CHECK(report.max_link_bits_per_tick == 10 * per_tick);
    CHECK(report.time == 7 + (burst_length - 1) / per_tick);
  }
}

TEST_CASE("the fullest link of a tick is found among many that share its buckets") {
  Random random(1);
  for (NodeId nodes = 2; nodes < 60; ++nodes) {
    TickLoads loads;
    std::uint64_t fullest = 0;
    std::map<std::array<NodeId, 3>, std::uint64_t> sums;
    for (NodeId message = 0; message < 2000; ++message) {
      const NodeId time = message / (5 * nodes), from = random.below(nodes), to = random.below(nodes);
      const std::uint32_t bits = 1 + random.below(50U);
      loads.add(time, from, to, bits);
      fullest = std::max(fullest, sums[{time, from, to}] += bits);
    }
    CHECK(loads.most() == fullest);
  }
}

TEST_CASE("the quick test of a tick misses no record") {
  Random random(1);
  TickLoads all;
  TickLoads tested;
  unsigned skipped = 0;
  for (std::uint64_t time = 0; time < 500; ++time) {
    const std::uint64_t word = 0;
    std::vector<Envelope> messages;
    while (random.below(20) > 0)
      messages.emplace_back(Payload{&word, 1 + random.below(9U)}, random.below(9U), random.below(9U));
    const bool matters = tested.may_set_record(messages);
    skipped += matters ? 0 : 1;
    for (const Envelope& message : messages) {
      all.add(time, message.from, message.to, message.payload.view().bits);
      if (matters) tested.add(time, message.from, message.to, message.payload.view().bits);
    }
    REQUIRE(tested.most() == all.most());
  }
  CHECK(skipped > 250);
}

TEST_CASE("links with no delay add up all that they deliver in a tick") {
  // The message goes to and fro at time 0, five times in each direction.
  const Report report = run(unchecked<Rally>(), one_link(0), {.delay = Delay::weight});
  CHECK(report.max_link_bits_per_tick == 5 * 10U);
  // Of equally large messages at one time, the report names the lowest link, though it was not the first.
  CHECK(report.fullest_link.from == 0);
}

TEST_CASE("a message that is put off blocks no link, is retried, and is charged once") {
  EventLog log;
  const Report report = run(unchecked<Burst<true>>(), one_link(1), {}, {.observers = {&log}});
  CHECK(std::ranges::is_sorted(log.taken, std::greater()));
  CHECK(report.messages == burst_length);
  CHECK(report.message_types[0].put_off == burst_length - 1);
}

TEST_CASE("the wake-up modes wake all at once, one per component, or at different times") {
  const auto alarms = [](Wake wake) {
    EventLog log;
    run(unchecked<Burst<false>>(), Graph::from_edges(4, {{1, 0, 1}}), {.wake = wake}, {.observers = {&log}});
    return log.alarms;
  };
  CHECK(alarms(Wake::all) == std::vector<std::uint64_t>(4, 0));
  CHECK(alarms(Wake::one) == std::vector<std::uint64_t>(3, 0));
  CHECK(alarms(Wake::random).front() < alarms(Wake::random).back());
}

TEST_CASE("the event engine catches stalls, endless runs, missing links and oversized messages") {
  const Algorithm algorithm = unchecked<Misbehaves>();
  CHECK(testing::failure_of(algorithm, one_link(1), {.delay = Delay::unit}) ==
        "the run stalled at time 1: no message is in flight\n  node 0: awaiting a miracle\n"
        "  node 1: awaiting a miracle; has put off Numbered(number=7) from 0");
  CHECK(testing::failure_of(algorithm, one_link(2), {.max_messages = 9})
            .starts_with("the run passed its limit of 9 messages"));
  CHECK(testing::failure_of(algorithm, generate_graph({"path", 3})) ==
        "time 0, node 0: it sent Numbered to node 2, but has no link to that node");
  CHECK(testing::failure_of(algorithm, one_link(1), {.bandwidth = Bandwidth::parse("9")}) ==
        "time 0, node 0: the link 0 -> 1 was given a Numbered of 10 bits, but its budget is 9 bits");
}

TEST_CASE("a message is checked even after many like it") {
  // Node 0 has more neighbours than one vector step can search.
  std::vector<Edge> spokes;
  for (NodeId leaf = 1; leaf < 20; ++leaf) spokes.push_back({1, 0, leaf});
  const Graph star = Graph::from_edges(20, spokes);
  CHECK(testing::failure_of(unchecked<ErrsLate<20, 0>>(), star, {.delay = Delay::unit}) ==
        "time 10, node 0: it sent Items to node 20, but has no link to that node");
  // The row after that of node 0 holds node 2.
  CHECK(testing::failure_of(unchecked<ErrsLate<2, 0>>(), Graph::from_edges(3, {{1, 0, 1}, {1, 1, 2}}),
                            {.delay = Delay::unit}) ==
        "time 10, node 0: it sent Items to node 2, but has no link to that node");
  CHECK(testing::failure_of(unchecked<ErrsLate<1, 1>>(), star,
                            {.bandwidth = Bandwidth::parse("6"), .delay = Delay::unit})
            .starts_with("time 10, node 0: the link 0 -> 1 was given a Items of 7 bits"));
}

TEST_CASE("an observer, which makes the engine take messages one by one, changes no report") {
  for (std::uint64_t seed = 0; seed < 54; ++seed) {
    const Graph graph = generate_graph({"sparse", 30, seed, 4.0 + 11 * static_cast<double>(seed % 3)});
    Settings settings = testing::varied_settings(graph, seed);
    settings.links = seed % 2 == 0 ? Links::fifo : Links::paced;
    const Algorithm& algorithm = testing::builtin("ghs");
    Observer idle;
    CHECK(to_json(run(algorithm, graph, settings)) ==
          to_json(run(algorithm, graph, settings, {.observers = {&idle}})));
  }
}

TEST_CASE("a FIFO link gives the same delays at any time") {
  for (const GraphRecipe& recipe : {GraphRecipe{"ring", 40}, {"equal", 40}}) {
    const Graph graph = generate_graph(recipe);
    // Each burst is over long before the next, so when it starts cannot matter.
    const auto delays = [&](const std::vector<std::uint64_t>& starts) {
      LinkTiming timing(graph, {}, 100);
      Random random(1);
      std::vector<std::uint64_t> all;
      for (const std::uint64_t start : starts) {
        for (std::uint64_t now = start; now < start + 300; ++now) {
          const NodeId from = random.below(3U), port = random.below(graph.degree(0));
          all.push_back(timing.arrival(now, from, 0, port, 1) - now);
        }
      }
      return all;
    };
    constexpr std::uint64_t wrap = std::uint64_t{1} << 32;
    const std::vector<std::uint64_t> early = delays({0, 1000, 2000});
    CHECK(delays({wrap / 2 - 150, wrap - 150, 3 * wrap / 2 - 150}) == early);
    CHECK(delays({0, wrap + 150, 2 * wrap + 300}) == early);
  }
}

}  // namespace
}  // namespace congest
