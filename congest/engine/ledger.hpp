#pragma once

#include <algorithm>
#include <functional>

#include "congest/literal.hpp"
#include "congest/report.hpp"

namespace congest {

class RankGroup;

/// The one account of what crossed the links. Each thread writes its own, and merging does not depend on
/// order.
class Ledger {
 public:
  explicit Ledger(const Wire& wire) : wire_(&wire), types_(wire.types().size()) {}

  /// `copies` messages of `bits` each cross a link at the round or time `when`. There is at least one, and
  /// `when` never falls.
  void charge(std::uint32_t phase, const MessageFormat& type, std::uint64_t copies, std::uint64_t bits,
              std::uint64_t when) {
    open_phase(phase);
    charge_again(phase, type, copies, bits);
    phases_[phase].last_send = when;
    max_message_bits_ = std::max(max_message_bits_, bits);
  }
  /// The same in a phase that is open, for messages of at most `max_message_bits()`, where there are no
  /// rounds.
  void charge_again(std::uint32_t phase, const MessageFormat& type, std::uint64_t copies,
                    std::uint64_t bits) {
    PhaseAccount& in_phase = phases_[phase];
    TypeAccount& of_type = types_[type.tag];
    in_phase.messages += copies;
    in_phase.bits += copies * bits;
    of_type.messages += copies;
    of_type.bits += copies * bits;
  }

  /// Besides `charge`, for bits that a node gave to each of its links.
  void charge_broadcast(std::uint64_t bits) { broadcast_bits_ += bits; }

  /// Of equally full links, the earliest is kept.
  void observe_link(const LinkLoad& load) {
    if (load.bits + (load.when <= fullest_.when ? 1 : 0) > fullest_.bits)
      keep_fuller(load.bits, load.when, load.from, load.to);
  }
  /// Gives the phase a row, even if it sends nothing.
  void open_phase(std::uint32_t phase) {
    if (phase >= phases_.size()) [[unlikely]]
      add_phases(phase);
  }
  void count_put_off(const MessageFormat& type) { ++types_[type.tag].put_off; }
  void count_event(Literal what, std::uint64_t times = 1);
  void merge(const Ledger& other);
  /// Merges in the ledgers of the other ranks.
  void gather(RankGroup& group);

  std::uint64_t messages() const;
  std::uint64_t messages_of(const MessageFormat& type) const { return types_[type.tag].messages; }
  std::uint64_t bits() const;
  std::uint64_t max_message_bits() const { return max_message_bits_; }

  /// Writes the counts. In the lockstep models, `real_round` maps the nodes' rounds to rounds after
  /// splitting.
  void fill(Report& report, const std::function<std::uint64_t(std::uint64_t)>& real_round = {}) const;

 private:
  struct alignas(32) PhaseAccount {
    std::uint64_t messages = 0;
    std::uint64_t bits = 0;
    std::uint64_t last_send = 0;
  };
  struct TypeAccount {
    std::uint64_t messages = 0;
    std::uint64_t bits = 0;
    std::uint64_t put_off = 0;
  };

  [[gnu::noinline]] void add_phases(std::uint32_t last);
  [[gnu::noinline]] void keep_fuller(std::uint64_t bits, std::uint64_t when, NodeId from, NodeId to);

  const Wire* wire_;
  std::vector<TypeAccount> types_;
  std::vector<PhaseAccount> phases_;
  std::vector<std::pair<Literal, std::uint64_t>> events_;
  std::uint64_t max_message_bits_ = 0;
  std::uint64_t broadcast_bits_ = 0;
  LinkLoad fullest_;
};

}  // namespace congest
