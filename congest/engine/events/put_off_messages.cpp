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
  const Held held{next_rank_++, message, key};
  if (key) recent_.push_back(held);
  if (!key || !takes_shortcut_) due_.emplace_hint(due_.end(), held.rank, held);
}

PutOffMessages::ByRank::iterator PutOffMessages::wait_again(ByRank::iterator place, WaitKey key) {
  place->second.key = key;
  recent_.push_back(place->second);
  return takes_shortcut_ ? due_.erase(place) : std::next(place);
}

void PutOffMessages::make_due(Held& held) {
  held.key.reset();
  due_.insert_or_assign(due_.end(), held.rank, held);
}

void PutOffMessages::release(WaitKey key) {
  constexpr std::size_t few = 8;
  if (recent_.size() > few) {
    for (const Held& held : recent_) by_key_.emplace(*held.key, held);
    recent_.clear();
  }
  for (Held& held : recent_) {
    if (held.key == key) make_due(held);
  }
  std::erase_if(recent_, [](const Held& held) { return !held.key; });
  const auto [first, last] = by_key_.equal_range(key);
  for (auto entry = first; entry != last; ++entry) make_due(entry->second);
  by_key_.erase(first, last);
}

void PutOffMessages::release_all() {
  for (auto& [key, held] : std::exchange(by_key_, {})) make_due(held);
  for (Held& held : std::exchange(recent_, {})) make_due(held);
}

PutOffMessages::ByRank PutOffMessages::all() const {
  ByRank all = due_;
  for (const Held& held : recent_) all.emplace(held.rank, held);
  for (const auto& [key, held] : by_key_) all.emplace(held.rank, held);
  return all;
}

std::vector<Envelope> PutOffMessages::messages() const {
  std::vector<Envelope> in_order;
  for (const auto& [rank, held] : all()) in_order.push_back(held.message);
  return in_order;
}

std::vector<Envelope> PutOffMessages::take(std::optional<NodeId> from) {
  release_all();
  std::vector<Envelope> taken;
  std::erase_if(due_, [&](const ByRank::value_type& entry) {
    if (from && entry.second.message.from != from) return false;
    taken.push_back(entry.second.message);
    return true;
  });
  return taken;
}

bool PutOffMessages::operator==(const PutOffMessages& other) const {
  return std::ranges::equal(all(), other.all(), [](const auto& a, const auto& b) {
    return a.second.message == b.second.message && a.second.key == b.second.key;
  });
}

void PutOffMessages::check_promise(AsyncHost& host, AsyncProgram& program, const Held& held) {
  SkippedOffer offer(host, held.message, *held.key);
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
