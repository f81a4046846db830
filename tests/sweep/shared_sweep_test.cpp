// The ranks are threads here, which shows who did what. tests/cli/test_sweep.py uses mpirun.

#include "congest/sweep/shared_sweep.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <future>

#include "tests/support/runs.hpp"
#include "tests/support/thread_ranks.hpp"

namespace congest {
namespace {

/// Three ranks and their messages.
struct ThreadJob : testing::ThreadPost {
  ThreadJob() : ThreadPost(3) {}

  /// Returns or throws only once every rank has ended.
  std::vector<SweepRow> run(const Catalogue& of_last_rank, const std::string& file = "") {
    const auto take_part = [&](int rank) {
      testing::ThreadRank member(*this, rank);
      return shared_sweep(member, SweepRuns(rank == 2 ? of_last_rank : builtin_catalogue(), plan),
                          {.threads = 2, .file = file});
    };
    // Each waits for its rank as it is destroyed.
    [[maybe_unused]] const auto first = std::async(std::launch::async, take_part, 1);
    [[maybe_unused]] const auto second = std::async(std::launch::async, take_part, 2);
    return take_part(0).value();
  }

  bool all_read() const {
    return std::ranges::all_of(inboxes, [](const auto& inbox) { return inbox.empty(); });
  }

  auto rows_sent(int rank) const {
    return std::ranges::count_if(log,
                                 [&](const Sent& sent) { return sent.from == rank && sent.start == "row"; });
  }

  SweepPlan plan{.algorithms = {"logn"}, .nodes = {5, 9}, .seeds = 10};
};

TEST_CASE("every rank takes runs, and the rows are those of one process") {
  ThreadJob job;
  CHECK(job.run(builtin_catalogue()) == sweep(builtin_catalogue(), job.plan));
  CHECK(job.rows_sent(1) >= 2);
  CHECK(job.rows_sent(2) >= 2);
  CHECK(job.rows_sent(1) + job.rows_sent(2) <= 18);
  CHECK(job.all_read());
}

TEST_CASE("no rank is left waiting when rank 0 cannot write") {
  ThreadJob job;
  CHECK_THROWS_WITH(job.run(builtin_catalogue(), "."), doctest::Contains("cannot write"));
  CHECK(job.all_read());
}

TEST_CASE("rank 0 tells of another rank's failure") {
  Catalogue faulty{testing::builtin("logn")};
  faulty[0].bounds = [](const Report&) -> std::vector<Bound> { throw std::bad_cast(); };
  ThreadJob job;
  CHECK_THROWS_WITH(job.run(faulty), doctest::Contains("rank 2: "));
  CHECK(job.all_read());
}

}  // namespace
}  // namespace congest
