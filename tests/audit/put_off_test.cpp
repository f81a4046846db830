// Messages that wait for a key: a run skips their offers, and an audit does not.
#include <bitset>

#include "congest/explore.hpp"
#include "congest/families.hpp"
#include "tests/audit/desk.hpp"

namespace congest {
namespace {

enum class Says { nothing, truth, lies };

/// Each Shout must pass one of many gates, and each that does opens or shuts others. What it does next
/// depends on the order of all that it has handled.
template <Says What>
struct Gatekeeper : Chatter {
  using Messages = MessageList<Shout>;
  std::bitset<16> shut = 0xFF00;

  void on_wake(AsyncNode& node) {
    draw(1, node.private_seed());
    for (int copy = 0; copy < 3; ++copy) node.broadcast(Shout{draw(128)});
  }
  void on_message(AsyncNode& node, NodeId from, const Shout& shout) {
    const std::size_t gate = shout.value % shut.size();
    if (shut[gate])
      return What == Says::nothing || shout.value > 110 ? node.put_off() : node.put_off_until(gate);
    hear(from, shout);
    const std::uint32_t flipped = draw(shut.size());
    shut.flip(flipped);
    if (What == Says::truth) memory % 32 == 0 ? node.release_all() : node.release(flipped);
    if (draw(3) == 0) node.send(from, Shout{draw(128)});
    node.output("memory", static_cast<std::int64_t>(memory));
  }
  void on_change(AsyncNode& /*node*/, NodeId /*neighbour*/, std::optional<Weight> /*old_weight*/,
                 std::optional<Weight> /*new_weight*/) {
    shut.flip();
  }
};

template <Says What>
Algorithm gatekeeper() {
  Algorithm algorithm = audited_example<Gatekeeper<What>>(Model::async);
  algorithm.halts = false;
  return algorithm;
}

const std::vector<Settings> each_wrapper{{},
                                         {.knowledge = Knows::ports},
                                         {.reliable = true},
                                         {.knowledge = Knows::ports, .reliable = true},
                                         {.random_changes = 3},
                                         {.random_changes = 3, .reliable = true}};

struct OfferCount : Observer {
  void on_offer(const OfferEvent& /*offer*/) override { ++offers; }
  bool needs_whole_inboxes() const override { return wants_all; }
  std::uint64_t offers = 0;
  bool wants_all = false;
};

TEST_CASE("saying what a message waits for changes nothing but the number of offers") {
  const Algorithm plain = gatekeeper<Says::nothing>();
  const Algorithm keyed = gatekeeper<Says::truth>();
  TraceDesk desk({keyed});
  OfferCount plain_count;
  OfferCount keyed_count;
  for (std::uint64_t seed = 1; seed <= 60; ++seed) {
    INFO(seed);
    const Graph graph = generate_graph({"fan", static_cast<NodeId>(3 + seed % 29 * 2), seed});
    Settings settings = each_wrapper[seed % each_wrapper.size()];
    settings.seed = seed;
    REQUIRE(to_json(run(keyed, graph, settings, {.observers = {&keyed_count}})) ==
            to_json(run(plain, graph, settings, {.observers = {&plain_count}})));
    if (seed <= 2 * each_wrapper.size()) desk.require_pass(keyed, graph, settings);
  }
  CHECK(keyed_count.offers < plain_count.offers);
  CHECK(!explore(keyed, {.nodes = 5, .schedules = 50}).counterexample);
}

TEST_CASE("an observer hears of every offer, unless it says that it does not need to") {
  const auto offers = [](const Algorithm& algorithm) {
    OfferCount count;
    count.wants_all = true;
    run(algorithm, generate_graph({"fan", 40}), {}, {.observers = {&count}});
    return count.offers;
  };
  CHECK(offers(gatekeeper<Says::truth>()) == offers(gatekeeper<Says::nothing>()));
}

TEST_CASE("an audit and a search catch a message that was ready before its key was released") {
  const Algorithm liar = gatekeeper<Says::lies>();
  const std::string_view complaint = "but acts on it before it has released that key";
  TraceDesk desk({liar});
  for (const Settings& settings : each_wrapper) {
    CHECK(!desk.record(liar, generate_graph({"star", 12}), settings).failure());
    const std::string refusal = desk.refusal();
    INFO(refusal);
    CHECK(refusal.find(complaint) != std::string::npos);
  }
  const std::optional<Counterexample> found =
      explore(liar, {.nodes = 5, .shrink_steps = 1000}).counterexample;
  REQUIRE(found);
  CHECK(found->failure.find(complaint) != std::string::npos);
}

/// It is never ready for a message, but answers one whenever it is offered.
struct Grumbler {
  using Messages = MessageList<Shout>;
  void on_wake(AsyncNode& node) {
    if (node.id() == 0) node.send(1, Shout{1}), node.send(1, Shout{0});
  }
  void on_message(AsyncNode& node, NodeId from, const Shout& shout) {
    if (shout.value == 0) return;
    node.send(from, Shout{0});
    node.put_off_until(0);
  }
};

TEST_CASE("an audit catches a send in an offer that the run skipped") {
  Algorithm grumbler = audited_example<Grumbler>(Model::async);
  grumbler.halts = false;
  TraceDesk desk({grumbler});
  CHECK(desk.record(grumbler, generate_graph({"path", 2})).messages == 3);
  CHECK(desk.refusal().find("it put off Shout(value=1) from 0 until the key 0, but acts") !=
        std::string::npos);
}

TEST_CASE("no built-in algorithm offers a hub its messages again and again") {
  for (const Algorithm& algorithm : builtin_catalogue()) {
    if (algorithm.model != Model::async) continue;
    for (const char* family : {"star", "fan"}) {
      if (!algorithm.known_flaw.empty() && family == std::string_view("fan")) continue;
      INFO(algorithm.name, " on a ", family);
      OfferCount count;
      const Report report = run(algorithm, generate_graph({family, 500}), {}, {.observers = {&count}});
      CHECK(count.offers < 2 * report.messages);
    }
  }
}

}  // namespace
}  // namespace congest
