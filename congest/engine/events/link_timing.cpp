#include "congest/engine/events/link_timing.hpp"

#include <limits>

#include "congest/engine/wrappers/wrappers.hpp"
#include "congest/error.hpp"
#include "congest/support/prefetch.hpp"
#include "congest/support/vectorise.hpp"

namespace congest {
namespace {

/// How long after `time` an arrival is due, or 0 if it is not later.
std::uint32_t lag(std::uint64_t time, std::uint32_t arrival) {
  return std::max(static_cast<std::int32_t>(arrival - static_cast<std::uint32_t>(time)), 0);
}

std::uint64_t after_weight(std::uint64_t now, Weight weight) {
  const std::uint64_t time = now + static_cast<std::uint64_t>(weight);
  if (time > std::numeric_limits<std::int64_t>::max()) {
    throw ResourceError("with --delay weight, these weights take the clock past 2^63 ticks");
  }
  return time;
}

std::uint64_t after_random_delay(std::uint64_t now, Random& random) {
  return now + 1 + random.below(longest_uniform_delay);
}

}  // namespace

LinkTiming::LinkTiming(const Graph& graph, const Settings& settings, std::uint64_t budget_bits)
    : graph_(graph),
      delay_(settings.delay),
      links_(settings.links),
      budget_bits_(budget_bits),
      random_(settings.seed, 2),
      rows_(graph) {
  if (settings.links == Links::paced) {
    require_memory(2.0 * sizeof(LastTick) * static_cast<double>(graph.edge_count()), "pacing so many links");
    last_ticks_.resize(2 * graph.edge_count());
  }
  if (delay_ != Delay::uniform || settings.links != Links::fifo) return;
  last_arrivals_.resize(2 * graph.edge_count());
  if (sizeof(Sender) * graph.node_count() < sizeof(std::uint32_t) * last_arrivals_.size()) {
    senders_.resize(graph.node_count());
  }
}

/// Only 32 bits of an arrival are kept, so after 2^31 ticks a past one would look as if it were still to
/// come. Long before that, each past one is moved up to the present.
void LinkTiming::refresh(std::uint64_t now) {
  const bool all_are_past = now - next_refresh_ >= longest_uniform_delay;
  const auto move_up = [&](std::uint32_t& arrival) {
    if (all_are_past || lag(now, arrival) == 0) arrival = static_cast<std::uint32_t>(now);
  };
  std::ranges::for_each(last_arrivals_, move_up);
  for (Sender& sender : senders_) std::ranges::for_each(sender.arrivals, move_up);
  next_refresh_ = now + refresh_ticks;
}

template <class Weigh>
std::uint64_t LinkTiming::draw(std::uint64_t now, const Weigh& weigh) {
  if (delay_ == Delay::uniform) return after_random_delay(now, random_);
  return delay_ == Delay::unit ? now + 1 : after_weight(now, weigh());
}

inline void LinkTiming::keep_order_by_sender(std::uint64_t now, Departure& message) {
  auto& [ports, arrivals] = senders_[message.from];
  const auto drawn = static_cast<std::uint32_t>(message.arrival);
  const NodeId oldest = ports.back();
  // The top bit of a difference is set if its second term is the later.
  std::uint32_t later = (static_cast<std::uint32_t>(now) - arrivals[oldest]) | (drawn - arrivals.back());
#pragma GCC unroll 1
  for (unsigned i = 0; i < ports.size(); ++i)
    later |= (drawn - arrivals[i]) & -static_cast<std::uint32_t>(ports[i] == message.port);
  if (later >> 31 != 0) [[unlikely]]
    hold_back(now, message);
  ports[oldest] = message.port;
  arrivals[oldest] = static_cast<std::uint32_t>(message.arrival);
  ports.back() = (oldest + 1) & -static_cast<NodeId>(oldest + 1 < recent_sends);
}

void LinkTiming::hold_back(std::uint64_t now, Departure& message) {
  auto& [ports, arrivals] = senders_[message.from];
  std::uint32_t* displaced = &last_arrivals_[rows_.link(message.from, 0)];
  for (unsigned i = 0; i < recent_sends; ++i) {
    if (ports[i] == message.port) message.arrival += lag(message.arrival, arrivals[i]);
  }
  if (lag(message.arrival, arrivals.back()) > 0)
    message.arrival += lag(message.arrival, displaced[message.port]);
  const NodeId oldest = ports.back();
  if (lag(now, arrivals[oldest]) == 0) return;
  displaced[ports[oldest]] = arrivals[oldest];
  arrivals.back() += lag(arrivals.back(), arrivals[oldest]);
}

void LinkTiming::set_arrivals(std::uint64_t now, std::span<Departure> messages) {
  if (last_arrivals_.empty()) {
    for (Departure& message : messages) {
      message.arrival = draw(now, [&] { return *graph_.weight(message.from, message.to); });
      if (last_ticks_.empty()) continue;
      message.arrival =
          pace(message.arrival, last_ticks_[rows_.link(message.from, message.port)], message.bits);
    }
    return;
  }
  if (now >= next_refresh_) refresh(now);
  // Copies, which can stay in registers.
  Random random = random_;
  const RowIndex rows = rows_;
  std::uint32_t* const last_arrivals = last_arrivals_.data();
  const auto last_of = [&](const Departure& message) {
    return last_arrivals + rows.link(message.from, message.port);
  };
  const Sender* const senders = senders_.empty() ? nullptr : senders_.data();
  for (Departure& message : messages) {
    senders != nullptr ? prefetch(senders + message.from) : prefetch(last_of(message));
    message.arrival = after_random_delay(now, random);
  }
  random_ = random;
  if (senders != nullptr) {
    return vectorised([this, now, messages] {
      for (Departure& message : messages) keep_order_by_sender(now, message);
    });
  }
  for (Departure& message : messages) {
    std::uint32_t& last = *last_of(message);
    message.arrival += lag(message.arrival, last);
    last = static_cast<std::uint32_t>(message.arrival);
  }
}

std::uint64_t LinkTiming::changing_arrival(std::uint64_t now, NodeId from, NodeId to, Weight weight,
                                           std::uint32_t bits) {
  const std::uint64_t drawn = draw(now, [weight] { return weight; });
  if (links_ == Links::reorder) return drawn;
  // A message that takes up no room is held back only by the one before it.
  return pace(drawn, changing_links_[std::uint64_t{from} << 32 | to], links_ == Links::paced ? bits : 0);
}

std::uint64_t LinkTiming::pace(std::uint64_t drawn, LastTick& last, std::uint32_t bits) const {
  if (drawn > last.time) last = {drawn};
  if (last.bits + bits > budget_bits_ && last.bits > 0) last = {last.time + 1};
  last.bits += bits;
  return last.time;
}

std::vector<std::optional<std::uint64_t>> LinkTiming::alarms(const Settings& settings) {
  const Wake wake = settings.wake;
  std::vector<std::optional<std::uint64_t>> times(graph_.node_count());
  if (wake == Wake::one) {
    for (const NodeId root : lone_wakers(graph_, settings)) times[root] = 0;
    return times;
  }
  constexpr std::uint64_t spread_in_delays = 10;
  const std::uint64_t spread = spread_in_delays * (delay_ == Delay::unit ? 1 : longest_uniform_delay);
  for (auto& time : times) time = wake == Wake::all ? 0 : random_.below(spread);
  return times;
}

}  // namespace congest
