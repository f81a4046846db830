#pragma once

#include <fmt/format.h>

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include "congest/support/platform/memory.hpp"
#include "congest/sweep/executor.hpp"
#include "congest/sweep/sweep_runs.hpp"

namespace congest {

/// One worker, this process, with a thread for each run under way.
class ThreadExecutor final : public Executor {
 public:
  /// With a `poll`, a run that is not thread-safe is carried out within `start`, which calls it often.
  ThreadExecutor(const SweepRuns& runs, unsigned threads, std::function<void()> poll = {})
      : runs_(runs), threads_(threads), poll_(std::move(poll)) {}
  ~ThreadExecutor() override {
    stopping_ = true;
    for (auto& [run, thread] : running_) thread.join();
  }

  std::vector<Worker> workers() const override { return {{threads_, "", memory_limit_bytes()}}; }
  void start(std::size_t /*worker*/, std::size_t run, unsigned threads) override {
    // With one thread allowed, none is started: a browser's worker has no other.
    if (poll_ && (threads_ == 1 || runs_.runs_alone(run))) {
      SweepRow row = runs_.execute(run, 1, poll_);
      const std::lock_guard lock(mutex_);
      finished_.push_back({run, std::move(row)});
      return;
    }
    try {
      running_.emplace(run, std::thread(&ThreadExecutor::work, this, run, threads));
    } catch (const std::system_error& error) {
      throw ResourceError(fmt::format("cannot start a thread: {}. Try a lower --threads", error.what()));
    }
  }

  std::vector<FinishedRun> collect(std::chrono::microseconds timeout) override {
    std::unique_lock lock(mutex_);
    ended_.wait_for(lock, timeout, [this] { return !finished_.empty() || error_; });
    // Rows come first, so that they are saved.
    if (finished_.empty() && error_) std::rethrow_exception(error_);
    std::vector<FinishedRun> finished = std::exchange(finished_, {});
    lock.unlock();
    for (const FinishedRun& one : finished) {
      if (auto thread = running_.extract(one.run)) thread.mapped().join();
    }
    return finished;
  }

 private:
  void work(std::size_t run, unsigned threads) {
    struct Stopped {};
    try {
      SweepRow row = runs_.execute(run, threads, [this] {
        if (stopping_.load(std::memory_order_relaxed)) throw Stopped{};
      });
      const std::lock_guard lock(mutex_);
      finished_.push_back({run, std::move(row)});
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (!error_) error_ = std::current_exception();
    }
    ended_.notify_one();
  }

  const SweepRuns& runs_;
  unsigned threads_;
  std::function<void()> poll_;
  std::map<std::size_t, std::thread> running_;
  std::atomic<bool> stopping_ = false;

  std::mutex mutex_;
  std::condition_variable ended_;
  std::vector<FinishedRun> finished_;
  std::exception_ptr error_;
};

}  // namespace congest
