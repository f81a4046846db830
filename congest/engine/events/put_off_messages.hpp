#pragma once

#include <boost/container/small_vector.hpp>
#include <set>
#include <unordered_map>

#include "congest/detail/program.hpp"
#include "congest/engine/events/envelope.hpp"

namespace congest::detail {

/// The messages that one program has put off. After each turn they are offered again, in order of arrival.
///
/// One that waits for a key is left out until the program releases that key, so that a hub's turn does not
/// take longer the more messages it holds. Without that shortcut it is offered all the same, and the program
/// must do nothing but put it off again.
class PutOffMessages {
 public:
  explicit PutOffMessages(bool takes_shortcut) : takes_shortcut_(takes_shortcut) {}
  PutOffMessages(const PutOffMessages& other)
      : takes_shortcut_(other.takes_shortcut_),
        waiting_(other.waiting_),
        gone_(other.gone_),
        held_(other.held_) {}

  void keep(const Envelope& message, std::optional<WaitKey> key);
  void release(WaitKey key);
  void release_all();

  /// `handles(message)` offers a message to `program` on `host`, and returns false if it was put off.
  template <class Offer>
  void retry(AsyncHost& host, AsyncProgram& program, const bool& halted, const Offer& handles) {
    // Handling one message can make any other ready, so go round until a whole pass changes nothing.
    for (bool any_handled = true; std::exchange(any_handled, false);) {
      for (std::size_t place = next_to_offer(0); place < held_.size() && !halted;
           place = next_to_offer(place + 1)) {
        if (held_[place].state == State::waiting) {
          check_promise(host, program, held_[place]);
        } else if (handles(held_[place].message)) {
          remove(place);
          any_handled = true;
        } else if (host.put_off_key) {
          wait(place, *host.put_off_key);
        }
      }
      if (2 * gone_ > held_.size()) close_gaps();
    }
    // So that halted nodes compare equal, whatever they last released.
    if (halted) release_all();
  }

  /// Removes and returns those from one node, or from all. It releases the others.
  std::vector<Envelope> take(std::optional<NodeId> from);
  std::vector<Envelope> messages() const;
  bool empty() const { return gone_ == held_.size(); }
  bool operator==(const PutOffMessages& other) const;

 private:
  enum class State : std::uint8_t { due, waiting, gone };
  struct Held {
    Envelope message;
    State state = State::due;
    /// 0 unless it is waiting.
    WaitKey key = 0;
    bool operator==(const Held&) const = default;
  };
  /// Places in `held_`, for when there are too many to look through.
  struct Index {
    std::set<std::size_t> due;
    std::unordered_multimap<WaitKey, std::size_t> waiting;
  };

  std::size_t next_to_offer(std::size_t place) {
    if (takes_shortcut_ && waiting_ + gone_ == held_.size()) return held_.size();
    if (takes_shortcut_ && waiting_ > 0 && has_index()) {
      const auto next = index_->due.lower_bound(place);
      return next == index_->due.end() ? held_.size() : *next;
    }
    const State last_offered = takes_shortcut_ ? State::due : State::waiting;
    while (place < held_.size() && held_[place].state > last_offered) ++place;
    return place;
  }
  /// Makes one if it is worth it.
  bool has_index();
  void wait(std::size_t place, WaitKey key);
  void make_due(std::size_t place);
  void remove(std::size_t place);
  void close_gaps();
  static void check_promise(AsyncHost& host, AsyncProgram& program, const Held& held);

  bool takes_shortcut_;
  std::size_t waiting_ = 0;
  std::size_t gone_ = 0;
  std::unique_ptr<Index> index_;
  /// In order of arrival. Most nodes hold just one, which then needs no block of its own.
  boost::container::small_vector<Held, 1> held_;
};

/// Few nodes hold a message at any moment, so the others have a null pointer.
using PutOffPointer = std::unique_ptr<PutOffMessages>;

/// Keeps the message that the program on `host` has just put off.
void keep_put_off(PutOffPointer& kept, const AsyncHost& host, const Envelope& message);
PutOffPointer copy_of(const PutOffPointer& kept);
bool same_messages(const PutOffPointer& a, const PutOffPointer& b);

}  // namespace congest::detail
