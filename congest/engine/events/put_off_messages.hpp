#pragma once

#include <map>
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

  void keep(const Envelope& message, std::optional<WaitKey> key);
  void release(WaitKey key);
  void release_all();

  /// `handles(message)` offers a message to `program` on `host`, and returns false if it was put off.
  template <class Offer>
  void retry(AsyncHost& host, AsyncProgram& program, const bool& halted, const Offer& handles) {
    // Handling one message can make any other ready, so go round until a whole pass changes nothing.
    for (bool any_handled = true; std::exchange(any_handled, false);) {
      for (auto place = due_.begin(); place != due_.end() && !halted;) {
        if (const Held& held = place->second; held.key) {
          check_promise(host, program, held);
          ++place;
        } else if (handles(held.message)) {
          place = due_.erase(place);
          any_handled = true;
        } else {
          place = host.put_off_key ? wait_again(place, *host.put_off_key) : std::next(place);
        }
      }
    }
    // So that halted nodes compare equal, whatever they last released.
    if (halted) release_all();
  }

  /// Removes and returns those from one node, or from all.
  std::vector<Envelope> take(std::optional<NodeId> from);
  std::vector<Envelope> messages() const;
  bool empty() const { return due_.empty() && recent_.empty() && by_key_.empty(); }
  bool operator==(const PutOffMessages& other) const;

 private:
  struct Held {
    /// Its place in the order of arrival.
    std::uint64_t rank;
    Envelope message;
    std::optional<WaitKey> key;
  };
  using ByRank = std::map<std::uint64_t, Held>;

  ByRank::iterator wait_again(ByRank::iterator place, WaitKey key);
  void make_due(Held& held);
  ByRank all() const;
  static void check_promise(AsyncHost& host, AsyncProgram& program, const Held& held);

  bool takes_shortcut_;
  std::uint64_t next_rank_ = 0;
  /// Those that wait for a key are in one of these two. They move to the second when a key has to be looked
  /// up among many, which most never are.
  std::vector<Held> recent_;
  std::unordered_multimap<WaitKey, Held> by_key_;
  /// Those that a pass offers. A release in the middle of a pass puts a message in its proper place.
  ByRank due_;
};

/// Few nodes hold a message at any moment, so the others have a null pointer.
using PutOffPointer = std::unique_ptr<PutOffMessages>;

/// Keeps the message that the program on `host` has just put off.
void keep_put_off(PutOffPointer& kept, const AsyncHost& host, const Envelope& message);
PutOffPointer copy_of(const PutOffPointer& kept);
bool same_messages(const PutOffPointer& a, const PutOffPointer& b);

}  // namespace congest::detail
