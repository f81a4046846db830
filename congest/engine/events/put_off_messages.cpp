#include "congest/engine/events/put_off_messages.hpp"

#include <fmt/format.h>

#include "congest/engine/diagnosis.hpp"
#include "congest/error.hpp"
#include "congest/wrapper.hpp"

namespace congest::detail {
namespace {

/// The host for an offer that a run would skip.
class SkippedOffer final : public InnerAsyncHost {
 public:
  SkippedOffer(AsyncHost& host, const Envelope& message, WaitKey key)
      : InnerAsyncHost(host, host.knowledge), message_(message), key_(key) {
    put_off_messages = nullptr;  // A run would not see what it releases.
  }

  void send(NodeId /*to*/, const MessageFormat& /*type*/, Payload /*payload*/) override { fail(); }
  void set_timer(TimerKey /*key*/, std::uint64_t /*ticks*/) override { fail(); }

  [[noreturn]] void fail() const {
    throw ModelViolation(fmt::format(
        "it put off {} from {} until the key {}, but acts on it before it has released that key",
        describe_payload(knowledge.wire, message_.payload.view()), node_name(graph, message_.from), key_));
  }

 private:
  const Envelope& message_;
  WaitKey key_;
};

}  // namespace

void PutOffMessages::keep(const Envelope& message, std::optional<WaitKey> key) {
  held_.push_back({message});
  if (key) return wait(held_.size() - 1, *key);
  if (index_) index_->due.insert(held_.size() - 1);
}

void PutOffMessages::release(WaitKey key) {
  if (waiting_ == 0) return;
  if (has_index()) {
    const auto [first, last] = index_->waiting.equal_range(key);
    for (auto entry = first; entry != last; ++entry) make_due(entry->second);
    index_->waiting.erase(first, last);
    return;
  }
  for (std::size_t place = 0; place < held_.size(); ++place) {
    if (held_[place].state == State::waiting && held_[place].key == key) make_due(place);
  }
}

void PutOffMessages::release_all() {
  index_.reset();
  for (std::size_t place = 0; waiting_ > 0; ++place) {
    if (held_[place].state == State::waiting) make_due(place);
  }
}

bool PutOffMessages::has_index() {
  constexpr std::size_t few = 32;
  if (index_ || held_.size() <= few) return index_ != nullptr;
  index_ = std::make_unique<Index>();
  for (std::size_t place = 0; place < held_.size(); ++place) {
    if (held_[place].state == State::due) index_->due.insert(index_->due.end(), place);
    if (held_[place].state == State::waiting) index_->waiting.emplace(held_[place].key, place);
  }
  return true;
}

void PutOffMessages::wait(std::size_t place, WaitKey key) {
  held_[place].state = State::waiting;
  held_[place].key = key;
  ++waiting_;
  if (!index_) return;
  index_->due.erase(place);
  index_->waiting.emplace(key, place);
}

void PutOffMessages::make_due(std::size_t place) {
  held_[place].state = State::due;
  held_[place].key = 0;
  --waiting_;
  if (index_) index_->due.insert(place);
}

void PutOffMessages::remove(std::size_t place) {
  held_[place].state = State::gone;
  ++gone_;
  if (index_) index_->due.erase(place);
}

void PutOffMessages::close_gaps() {
  const auto gaps = std::ranges::remove(held_, State::gone, &Held::state);
  held_.erase(gaps.begin(), gaps.end());
  gone_ = 0;
  index_.reset();
}

std::vector<Envelope> PutOffMessages::messages() const {
  std::vector<Envelope> in_order;
  for (const Held& held : held_) {
    if (held.state != State::gone) in_order.push_back(held.message);
  }
  return in_order;
}

std::vector<Envelope> PutOffMessages::take(std::optional<NodeId> from) {
  release_all();
  std::vector<Envelope> taken;
  for (std::size_t place = 0; place < held_.size(); ++place) {
    if (held_[place].state == State::gone || (from && held_[place].message.from != from)) continue;
    taken.push_back(held_[place].message);
    remove(place);
  }
  return taken;
}

bool PutOffMessages::operator==(const PutOffMessages& other) const {
  PutOffMessages mine(*this);
  PutOffMessages theirs(other);
  mine.close_gaps();
  theirs.close_gaps();
  return mine.held_ == theirs.held_;
}

void PutOffMessages::check_promise(AsyncHost& host, AsyncProgram& program, const Held& held) {
  SkippedOffer offer(host, held.message, held.key);
  program.on_message(offer, held.message.from, held.message.payload.view());
  if (!offer.put_off || offer.record->halted) offer.fail();
}

void keep_put_off(PutOffPointer& kept, const AsyncHost& host, const Envelope& message) {
  if (!kept) kept = std::make_unique<PutOffMessages>(host.takes_shortcuts);
  kept->keep(message, host.put_off_key);
}

PutOffPointer copy_of(const PutOffPointer& kept) {
  return kept ? std::make_unique<PutOffMessages>(*kept) : nullptr;
}

bool same_messages(const PutOffPointer& a, const PutOffPointer& b) {
  const PutOffMessages none(false);
  return (a ? *a : none) == (b ? *b : none);
}

void AsyncHost::release(WaitKey key) const { put_off_messages->release(key); }
void AsyncHost::release_all() const { put_off_messages->release_all(); }

}  // namespace congest::detail
