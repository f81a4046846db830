#include "congest/portable_math.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "congest/support/random.hpp"

using namespace congest;

namespace {

double draw_between(Random& random, double low, double high) {
  return low + (high - low) * static_cast<double>(random.below(1ULL << 53)) * 0x1p-53;
}

}  // namespace

TEST_CASE("the portable functions agree with the system's to the last digits") {
  Random random(1);
  for (int trial = 0; trial < 20000; ++trial) {
    const double positive = std::exp2(draw_between(random, -40, 40));
    const double angle = draw_between(random, -1000, 1000);
    const double unit = draw_between(random, -1, 1);
    REQUIRE(std::abs(portable::log2(positive) / std::log2(positive) - 1) < 1e-15);
    REQUIRE(std::abs(portable::log(positive) / std::log(positive) - 1) < 1e-15);
    REQUIRE(std::abs(portable::pow(positive, unit) / std::pow(positive, unit) - 1) < 1e-14);
    REQUIRE(std::abs(portable::cos(angle) - std::cos(angle)) < 3e-16);
    REQUIRE(std::abs(portable::acos(unit) / std::acos(unit) - 1) < 1e-15);
  }
}

TEST_CASE("the portable functions are exact where a result is rounded down or printed") {
  for (int power = -1074; power < 1024; ++power) {
    REQUIRE(portable::log2(std::ldexp(1, power)) == power);
    REQUIRE(portable::pow(2, power) == std::ldexp(1, power));
  }
  CHECK(portable::pow(10, 22) == 1e22);
  CHECK(portable::pow(10, -3) == 0.001);
  CHECK(portable::cos(0) == 1);
  CHECK(portable::acos(1) == 0);
  CHECK(portable::log2(0) == -HUGE_VAL);
  CHECK(portable::pow(10, 400) == HUGE_VAL);
  CHECK(std::abs(portable::cos(1e300)) <= 1);
  CHECK(std::isnan(portable::cos(HUGE_VAL)));
}

TEST_CASE("the bounds of GHS are those that stored traces state") {
  for (int nodes = 1; nodes <= 1 << 20; ++nodes) {
    const double n = nodes;
    if (std::floor(5 * n * portable::log2(n)) != std::floor(5 * n * std::log2(n))) FAIL("n is ", nodes);
  }
}
