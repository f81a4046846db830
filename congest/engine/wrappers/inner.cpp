#include "congest/engine/events/put_off_messages.hpp"
#include "congest/wrapper.hpp"

namespace congest::detail {

InnerAsyncHost::InnerAsyncHost(AsyncHost& outer, const Knowledge& known) : InnerHost(outer, known) {
  now = outer.now;
  woken_by = outer.woken_by;
  put_off_messages = outer.put_off_messages;
}

InnerAsyncHost::~InnerAsyncHost() { outer().clock_was_read |= clock_was_read; }

void InnerAsyncHost::pass_on_put_off() {
  if (put_off) outer().put_off_because(why, why_values, put_off_key);
}

InnerProcess::InnerProcess() = default;
InnerProcess::InnerProcess(std::unique_ptr<AsyncProgram> program)
    : program_(std::move(program)), halted_(false) {}
InnerProcess::InnerProcess(InnerProcess&&) noexcept = default;
InnerProcess& InnerProcess::operator=(InnerProcess&&) noexcept = default;
InnerProcess::~InnerProcess() = default;

InnerProcess::InnerProcess(const InnerProcess& other)
    : program_(other.program_ ? other.program_->clone() : nullptr),
      put_off_(copy_of(other.put_off_)),
      halted_(other.halted_) {}

bool InnerProcess::operator==(const InnerProcess& other) const {
  if (!program_ || !other.program_) return program_ == other.program_;
  return halted_ == other.halted_ && same_messages(put_off_, other.put_off_) &&
         program_->same_state(*other.program_);
}

void InnerProcess::call(InnerAsyncHost& host, const std::function<void(AsyncProgram&)>& event) {
  if (halted_) return;
  host.put_off_messages = put_off_.get();
  event(*program_);
  halted_ = std::exchange(host.record->halted, false);
  retry_put_off(host);
}

void InnerProcess::deliver(InnerAsyncHost& host, NodeId from, Payload payload) {
  if (halted_) return;
  host.put_off_messages = put_off_.get();
  if (handles(host, from, payload)) return retry_put_off(host);
  keep_put_off(put_off_, host, {payload, from, host.id});
  // To the engine the message has been handled, so only these tell of its wait.
  host.note("put off", {});
  if (host.observed && host.why != Literal()) host.remark(host.why, host.why_values);
}

void InnerProcess::change_edge(InnerAsyncHost& host, const EdgeChange& change) {
  if (put_off_) put_off_->release_all();
  if (put_off_ && !change.new_weight) put_off_->take(change.neighbour);
  call(host, [&](AsyncProgram& program) { program.on_change(host, change); });
}

bool InnerProcess::handles(InnerAsyncHost& host, NodeId from, Payload payload) {
  host.put_off = false;
  host.woken_by.reset();
  program_->on_message(host, from, payload);
  halted_ = std::exchange(host.record->halted, false);
  return !host.put_off;
}

void InnerProcess::retry_put_off(InnerAsyncHost& host) {
  if (!put_off_) return;
  put_off_->retry(host, *program_, halted_,
                  [&](const Envelope& held) { return handles(host, held.from, held.payload.view()); });
  if (put_off_->empty()) put_off_.reset();
  host.put_off_messages = put_off_.get();
}

}  // namespace congest::detail
