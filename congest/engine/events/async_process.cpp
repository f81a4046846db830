#include "congest/engine/events/async_process.hpp"

#include <fmt/format.h>

#include "congest/engine/events/put_off_messages.hpp"
#include "congest/error.hpp"

namespace congest {

void ProcessHost::fail_over_budget(NodeId to, const MessageFormat& type, std::uint32_t bits) const {
  throw OverBudget(fmt::format("the link {} -> {} was given a {} of {} bits, but its budget is {} bits",
                               node_name(graph, id), node_name(graph, to), type.name, bits,
                               knowledge.bandwidth_bits));
}

void ProcessHost::set_timer(detail::TimerKey key, std::uint64_t ticks) {
  constexpr std::uint64_t latest = std::uint64_t{1} << 62;
  if (ticks > latest - std::min(now, latest))
    throw ModelViolation(fmt::format("a timer of {} ticks would take the clock past 2^62", ticks));
  running_->extras().timers.insert(key);
  timer_changed(key, now + ticks);
}

void ProcessHost::cancel_timer(detail::TimerKey key) {
  if (running_->extras().timers.erase(key) > 0) timer_changed(key, std::nullopt);
}

AsyncProcess::AsyncProcess(const Algorithm& algorithm) : program_(algorithm.make_async_program()) {}

AsyncProcess::AsyncProcess(const AsyncProcess& other)
    : program_(other.program_->clone()),
      put_off_(detail::copy_of(other.put_off_)),
      extras_(other.extras_ ? std::make_unique<Extras>(*other.extras_) : nullptr),
      awake_(other.awake_),
      highest_level_(other.highest_level_),
      record_(other.record_) {}

AsyncProcess::AsyncProcess(AsyncProcess&&) noexcept = default;
AsyncProcess& AsyncProcess::operator=(AsyncProcess&&) noexcept = default;
AsyncProcess::~AsyncProcess() = default;

AsyncProcess::Extras& AsyncProcess::extras() {
  if (!extras_) extras_ = std::make_unique<Extras>();
  return *extras_;
}

const std::set<detail::TimerKey>& AsyncProcess::timers() const {
  static const std::set<detail::TimerKey> none;
  return extras_ ? extras_->timers : none;
}

void AsyncProcess::wake(ProcessHost& host, NodeId node) {
  seat(host, node);
  if (!awake_) start(host, std::nullopt);
}

void AsyncProcess::start(ProcessHost& host, std::optional<NodeId> woken_by) {
  if (!alive()) return;
  awake_ = true;
  host.woken_by = woken_by;
  program_->on_wake(host);
  host.woken_by.reset();
  end_turn(host);
}

void AsyncProcess::fire_timer(ProcessHost& host, NodeId node, detail::TimerKey key) {
  seat(host, node);
  extras().timers.erase(key);
  program_->on_timer(host, key);
  end_turn(host);
}

void AsyncProcess::change_edge(ProcessHost& host, NodeId node, const EdgeChange& change) {
  seat(host, node);
  extras().row = changed_row(host, change);
  host.row = own_row();
  if (put_off_) put_off_->release_all();
  if (!change.new_weight) drop_put_off(host, change.neighbour);
  if (!record_.halted) program_->on_change(host, change);
  end_turn(host);
}

void AsyncProcess::crash(ProcessHost& host, NodeId node, const Algorithm& algorithm) {
  extras().row = std::make_shared<detail::EdgeRow>();
  seat(host, node);
  drop_put_off(host, std::nullopt);
  program_ = algorithm.make_async_program();
  record_ = crashed_record(record_);
  end_turn(host);
}

void AsyncProcess::restart(ProcessHost& host, NodeId node) {
  seat(host, node);
  record_ = {.stable = record_.stable};
  start(host, std::nullopt);
}

void AsyncProcess::drop_put_off(ProcessHost& host, std::optional<NodeId> from) {
  if (!put_off_) return;
  for (const Envelope& message : put_off_->take(from)) host.dropped(message);
}

void AsyncProcess::keep(const ProcessHost& host, const Envelope& message) {
  detail::keep_put_off(put_off_, host, message);
}

void AsyncProcess::end_turn(ProcessHost& host) {
  if (put_off_) {
    put_off_->retry(host, *program_, record_.halted,
                    [&](const Envelope& held) { return handles(host, held, true); });
    if (put_off_->empty()) put_off_.reset();
    host.put_off_messages = put_off_.get();
  }
  while (record_.halted && !timers().empty()) host.cancel_timer(*timers().rbegin());
}

std::string AsyncProcess::describe_wait(const Wire& wire) const {
  constexpr std::size_t shown = 3;
  if (is_done()) return "";
  if (!awake_) return "never woken";
  std::string text =
      fmt::format("awaiting {}", record_.awaiting == Literal() ? "any message" : record_.awaiting.view());
  const std::vector<Envelope> held = put_off_ ? put_off_->messages() : std::vector<Envelope>();
  for (std::size_t i = 0; i < std::min(held.size(), shown); ++i) {
    text += fmt::format("{} {} from {}", i == 0 ? "; has put off" : ",",
                        describe_payload(wire, held[i].payload.view()), held[i].from);
  }
  if (held.size() > shown) text += fmt::format(" and {} more", held.size() - shown);
  return text;
}

bool AsyncProcess::same_state(const AsyncProcess& other) const {
  const detail::EdgeRow* mine = own_row();
  const detail::EdgeRow* theirs = other.own_row();
  const bool same_edges =
      mine == theirs || (mine != nullptr && theirs != nullptr && mine->neighbours == theirs->neighbours &&
                         mine->weights == theirs->weights);
  return awake_ == other.awake_ && record_ == other.record_ &&
         detail::same_messages(put_off_, other.put_off_) && same_edges && timers() == other.timers() &&
         program_->same_state(*other.program_);
}

}  // namespace congest
