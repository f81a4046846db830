#pragma once

#include <algorithm>
#include <array>
#include <unordered_map>

#include "congest/graph/row_index.hpp"
#include "congest/settings.hpp"
#include "congest/support/platform/memory.hpp"
#include "congest/support/random.hpp"

namespace congest {

/// A message that sets out on a link. `LinkTiming` fills in its arrival.
struct Departure {
  NodeId from;
  NodeId to;
  NodeId port;
  std::uint32_t bits;
  std::uint64_t arrival;
  /// Its payload, for a caller that has no other place for it.
  std::uint64_t word;
};

/// Decides when each message of an asynchronous run arrives. A FIFO link holds a message back until the one
/// before it has arrived. A paced link also holds it back until a tick with room for its bits.
class LinkTiming {
 public:
  LinkTiming(const Graph& graph, const Settings& settings, std::uint64_t budget_bits);

  /// Takes messages in the order of sending. Timing one is a long chain of dependent steps, but in a short
  /// loop the chains of several overlap.
  void set_arrivals(std::uint64_t now, std::span<Departure> messages);
  std::uint64_t arrival(std::uint64_t now, NodeId from, NodeId to, NodeId port, std::uint32_t bits) {
    Departure message{from, to, port, bits};
    set_arrivals(now, {&message, 1});
    return message.arrival;
  }

  /// The same times, in a run with changes, where a link has no fixed port or weight.
  std::uint64_t changing_arrival(std::uint64_t now, NodeId from, NodeId to, Weight weight,
                                 std::uint32_t bits);
  /// This direction of such a link has lost a message, which no later one need wait for.
  void clear(NodeId from, NodeId to) { changing_links_.erase(std::uint64_t{from} << 32 | to); }

  /// When each node wakes by itself, if it does.
  std::vector<std::optional<std::uint64_t>> alarms(const Settings& settings);

 private:
  static constexpr unsigned recent_sends = 7;
  static constexpr std::uint64_t refresh_ticks = std::uint64_t{1} << 30;

  /// On a dense graph `last_arrivals_` is too large for the cache. But a node seldom has more than a few
  /// messages in flight, so one line holds the ports and arrivals of its recent ones.
  struct alignas(64) Sender {
    /// Each has a last entry that is no message's, so that vector code can take eight. That of `ports` is the
    /// place of the oldest message. That of `arrivals` is the latest of those that were moved to
    /// `last_arrivals_`.
    std::array<NodeId, recent_sends + 1> ports{};
    std::array<std::uint32_t, recent_sends + 1> arrivals{};
  };

  /// The latest tick in which a paced link delivers anything, and how much.
  struct LastTick {
    std::uint64_t time = 0;
    std::uint64_t bits = 0;
  };

  void refresh(std::uint64_t now);
  std::uint64_t pace(std::uint64_t drawn, LastTick& last, std::uint32_t bits) const;
  template <class Weigh>
  std::uint64_t draw(std::uint64_t now, const Weigh& weigh);
  void keep_order_by_sender(std::uint64_t now, Departure& message);
  /// For a message that may have to wait, or that displaces one in flight.
  [[gnu::noinline]] void hold_back(std::uint64_t now, Departure& message);

  const Graph& graph_;
  Delay delay_;
  Links links_;
  std::uint64_t budget_bits_;
  Random random_;
  RowIndex rows_;
  std::uint64_t next_refresh_ = refresh_ticks;
  /// Per link and direction; the low bits of a time are enough, since a pending one is never far ahead. Empty
  /// unless random delays could reorder a FIFO link. The other delays are the same for every message.
  HugeVector<std::uint32_t> last_arrivals_;
  /// Empty unless it is smaller than `last_arrivals_`, which then holds only what was displaced from here.
  HugeVector<Sender> senders_;
  /// Per link and direction. Empty unless the links are paced, and then the two above are.
  HugeVector<LastTick> last_ticks_;
  /// By sender and receiver.
  std::unordered_map<std::uint64_t, LastTick> changing_links_;
};

}  // namespace congest
