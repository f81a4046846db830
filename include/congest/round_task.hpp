#pragma once

// A lockstep program may be one coroutine, in place of `on_round`:
//
//   struct Flood {
//     using Messages = MessageList<Token>;
//     RoundTask<> run(RoundNode& node) {
//       node.broadcast(Token{});
//       co_await node.next_round();
//       ...
//     }
//   };
//
// The node halts when `run` returns. Awaiting another `RoundTask` runs it to its end, and gives its result.

#include <exception>
#include <utility>

#include "congest/round_node.hpp"

namespace congest {

template <class Result = void>
class RoundTask;

namespace detail {

/// The engine's side of a coroutine. Each resumption goes through `TaskStack`, so that the machine's stack
/// does not grow however many tasks end within one round.
struct TaskFrame {
  std::coroutine_handle<> handle;
  TaskFrame* caller = nullptr;
  /// The task that this one has just begun to await.
  TaskFrame* callee = nullptr;
  std::exception_ptr error;

  static std::suspend_always initial_suspend() { return {}; }
  static std::suspend_always final_suspend() noexcept { return {}; }
  void unhandled_exception() { error = std::current_exception(); }
  // Only these two can be awaited.
  static EndOfRound await_transform(EndOfRound end) { return end; }
  template <class Result>
  static RoundTask<Result>&& await_transform(RoundTask<Result>&& task) {
    return std::move(task);
  }
};

template <class Result>
struct TaskResult : TaskFrame {
  void return_value(Result value) { result.emplace(std::move(value)); }
  std::optional<Result> result;
};

template <>
struct TaskResult<void> : TaskFrame {
  static void return_void() {}
};

class TaskStack;

}  // namespace detail

template <class Result>
class [[nodiscard("a task runs only with co_await")]] RoundTask {
 public:
  struct promise_type : detail::TaskResult<Result> {  // NOLINT(readability-identifier-naming)
    RoundTask get_return_object() {
      this->handle = std::coroutine_handle<promise_type>::from_promise(*this);
      return RoundTask(this);
    }
  };

  RoundTask(RoundTask&& other) noexcept : frame_(std::exchange(other.frame_, nullptr)) {}
  RoundTask& operator=(RoundTask&&) = delete;
  ~RoundTask() {
    if (frame_ != nullptr) std::exchange(frame_->handle, nullptr).destroy();
  }

  bool await_ready() const { return frame_->handle.done(); }
  template <class Promise>
  void await_suspend(std::coroutine_handle<Promise> caller) {
    frame_->caller = &caller.promise();
    caller.promise().callee = frame_;
  }
  Result await_resume() {
    if (frame_->error) std::rethrow_exception(frame_->error);
    if constexpr (!std::is_void_v<Result>) return std::move(frame_->result).value();
  }

 private:
  friend class detail::TaskStack;
  explicit RoundTask(promise_type* frame) : frame_(frame) {}

  promise_type* frame_;
};

namespace detail {

/// A node's `run`, and the tasks that it is awaiting.
class TaskStack {
 public:
  explicit TaskStack(RoundTask<> outermost) : outermost_(std::move(outermost)), top_(outermost_.frame_) {}

  /// Runs until the round ends or `run` does. Returns whether that was `run`.
  bool resume() {
    while (top_ != nullptr) {
      top_->handle.resume();
      if (top_->callee == nullptr && !top_->handle.done()) return false;
      top_ = top_->callee != nullptr ? std::exchange(top_->callee, nullptr) : top_->caller;
    }
    outermost_.await_resume();
    return true;
  }

 private:
  RoundTask<> outermost_;
  TaskFrame* top_;
};

}  // namespace detail
}  // namespace congest
