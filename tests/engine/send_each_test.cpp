#include <doctest/doctest.h>

#include "congest/families.hpp"
#include "congest/support/random.hpp"
#include "tests/support/runs.hpp"
#include "tests/support/scripts.hpp"

namespace congest {
namespace {

template <unsigned Bits>
struct Quote {
  NodeId seller = 0;
  Weight price = 0;
  std::uint64_t serial = 0;
  static constexpr auto wire =
      message("Quote", field::id("seller", &Quote::seller), field::weight("price", &Quote::price),
              field::number("serial", &Quote::serial, Bits));
};

/// Sends quotes in several arrays, and at some nodes one more message. It outputs a digest of its inbox.
template <class Sent, bool InArrays>
struct Market {
  using Messages = MessageList<testing::Word, Sent>;

  void on_round(RoundNode& node) {
    std::uint64_t digest = 0;
    for (const auto [from, quote] : node.received<Sent>())
      digest = mix(mix(mix(digest + from) + quote.seller) + quote.serial) + quote.price;
    node.output("digest", static_cast<std::int64_t>(digest));
    if (node.round() == 2) return node.halt();
    Random random(node.private_seed());
    const NodeId links = node.degree();
    const bool rising = node.parameter("rising", 0) != 0;
    for (NodeId next = 0, call = 0; call < 3; ++call) {
      std::vector<NodeId> to;
      std::vector<NodeId> sellers;
      std::vector<Weight> prices;
      std::vector<std::uint8_t> serials;
      for (NodeId left = random.below(links); left > 0 && next < links; --left) {
        to.push_back(rising ? next++ : random.below(links));
        sellers.push_back(random.below(links));
        prices.push_back(random.below(128) - 64);
        serials.push_back(random.below(std::uint8_t{200}));
      }
      if (InArrays) node.send_each<Sent>(to, sellers, prices, serials);
      for (std::size_t i = 0; i < to.size() && !InArrays; ++i)
        node.send(to[i], Sent{sellers[i], prices[i], serials[i]});
    }
    const std::int64_t extra = random.below(9) == 0 ? node.parameter("extra", 0) : 0;
    if (extra == 1) node.send(random.below(links), testing::Word{});
    if (extra == 2) node.multicast(std::array{5U, 6U}, Sent{});
  }
};

/// Drops nothing, so that its runs can be compared with those of a plain `Market`.
template <class Sent>
struct CombinedMarket : Market<Sent, true> {
  struct Combiner {
    using Message = Sent;
    static Weight weight(const Sent& /*quote*/) { return 0; }
  };
};

template <class Program>
std::string market_report(const Settings& settings, const Execution& execution = {}) {
  std::vector<Edge> edges;
  generate_graph({"equal", 70}).for_each_edge([&](Edge edge) {
    edges.push_back({-64, edge.low, edge.high});
  });
  return to_json(run(
      define_algorithm<Program>({.name = "market", .check = [](const Graph&, auto) { return std::nullopt; }}),
      Graph::from_edges(70, edges), settings, execution));
}

TEST_CASE_TEMPLATE("send_each sends what a loop of send does", Sent, Quote<8>, Quote<60>) {
  Observer observer;
  for (const std::int64_t kind : {0, 1, 2, 3, 4, 5}) {
    const Settings plain{.bandwidth = Bandwidth::parse("unlimited"),
                         .params = {{"rising", kind / 3}, {"extra", kind % 3}}};
    Settings ports = plain;
    ports.knowledge = Knows::ports;
    Settings lossy = plain;
    lossy.loss = 0.2;
    for (const Settings& settings : {plain, ports, lossy})
      CHECK(market_report<Market<Sent, true>>(settings) == market_report<Market<Sent, false>>(settings));
    const std::string expected = market_report<Market<Sent, false>>(plain);
    CHECK(market_report<Market<Sent, true>>(plain, {.observers = {&observer}}) == expected);
    CHECK(market_report<CombinedMarket<Sent>>(plain) == expected);
  }
}

TEST_CASE("send_each names what is wrong with its arrays") {
  using testing::Word;
  const auto failure = [](const testing::RoundScript& script) {
    return doctest::String(
        testing::failure_of(testing::scripted_rounds(Model::congest, script), generate_graph({"path", 3}))
            .c_str());
  };
  const std::vector<NodeId> to(40, 1);
  std::vector<std::int64_t> values(40);
  const auto send = [&](RoundNode& node) { node.send_each<Word>(to, values); };
  CHECK(failure(send) == doctest::Contains("the link 0 -> 1 was given 1200 bits (40 Word of 30 bits)"));
  values[17] = -3;
  values[30] = 1 << 29;
  CHECK(failure(send) == doctest::Contains("-3 does not fit in the 29-bit field 'value' of Word"));
  values.pop_back();
  CHECK(failure(send) == doctest::Contains("40 receivers, but 39 values for the field 'value' of Word"));
  CHECK(failure([&](RoundNode& node) { node.send_each<Word>(to); }) ==
        doctest::Contains("an array for each field of Word (value), but was given 0"));
  CHECK(failure([&](RoundNode& node) { node.send_each<testing::Words>(to, to); }) ==
        doctest::Contains("has a list"));
  CHECK(failure([](RoundNode& node) { node.send_each<Word>(std::array{2U}, std::array{0}); }) ==
        doctest::Contains("no link"));
}

}  // namespace
}  // namespace congest
