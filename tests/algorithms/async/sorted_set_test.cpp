#include "algorithms/async/sorted_set.hpp"

#include <doctest/doctest.h>

#include "congest/support/random.hpp"

namespace congest {
namespace {

TEST_CASE("a SortedSet agrees with std::set, also once its items wait to be merged") {
  Random random(1);
  SortedSet<unsigned> set;
  std::set<unsigned> expected;
  for (int step = 0; step < 5000; ++step) {
    const unsigned item = random.below(4000U);
    REQUIRE(set.contains(item) == expected.contains(item));
    if (const auto first = expected.lower_bound(item); first != expected.end())
      REQUIRE(set.first_from(item) == *first);
    set.insert(item);
    expected.insert(item);
  }
  CHECK(std::ranges::equal(set.items(), expected));
  SortedSet<unsigned> ascending;
  for (const unsigned item : expected) ascending.insert(item);
  CHECK(set == ascending);
}

}  // namespace
}  // namespace congest
