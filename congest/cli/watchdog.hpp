#pragma once

#include <future>
#include <optional>

namespace congest {

/// While it lives, a program that crashes, calls `exit` or passes the time limit ends the process with an
/// error like any other. A node cannot be made to return from its turn, so no exception would do.
class Watchdog {
 public:
  explicit Watchdog(std::optional<double> limit_seconds);
  ~Watchdog();
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;

 private:
  std::promise<void> finished_;
  std::future<void> timer_;
};

}  // namespace congest
