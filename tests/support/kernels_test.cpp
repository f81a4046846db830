// CTest runs this once for each value of CONGEST_VECTOR that the processor has.
#include "congest/support/kernels.hpp"

#include <doctest/doctest.h>

#include <cstdlib>
#include <limits>
#include <map>
#include <numeric>

#include "congest/support/random.hpp"
#include "congest/support/vectorise.hpp"

namespace congest {
namespace {

template <class Number>
std::vector<Number> draw_numbers(Random& random, std::size_t count, std::uint64_t bound) {
  std::vector<Number> numbers(count);
  for (Number& number : numbers) number = static_cast<Number>(random.below(bound));
  return numbers;
}

/// `result(kernels, random, count)` must not depend on the kernels, at any count up to a few vectors.
template <class Result>
void compare_with_plain_loops(const Result& result) {
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    Random first(seed);
    Random second(seed);
    INFO("seed ", seed);
    REQUIRE(result(kernels(), first, seed % 100) == result(scalar_kernels, second, seed % 100));
  }
}

TEST_CASE("the instruction set that was asked for is in use") {
  const char* asked = std::getenv("CONGEST_VECTOR");
  if (asked == nullptr) return;
  const std::map<std::string, VectorLevel> levels{
      {"baseline", VectorLevel::baseline}, {"avx2", VectorLevel::avx2}, {"avx512", VectorLevel::avx512}};
  CHECK(vector_level() == levels.at(asked));
  if (vector_level() == VectorLevel::baseline) CHECK(kernels().lanes <= 2);
  if (vector_level() == VectorLevel::avx2) CHECK(kernels().lanes == 4);
  if (vector_level() == VectorLevel::avx512) CHECK(kernels().lanes == 8);
}

TEST_CASE("vector code makes the same weights as the plain loops, and writes no others") {
  compare_with_plain_loops([](const Kernels& code, Random& random, std::size_t count) {
    std::vector<Weight> made(4 * (count + 1));
    const auto room = [&](std::size_t kernel) {
      return std::span(made).subspan(kernel * (count + 1), count);
    };
    const NodeId n = std::array{1U, 2U, 4096U, 1'000'003U, 3'000'000'000U}[random.below(5)];
    code.hash({random.next(), draw_numbers<std::uint64_t>(random, count, ~0ULL).data()}, n, room(0));

    const std::uint64_t side = std::uint64_t{1} << random.below(50);
    const auto x = draw_numbers<double>(random, count, side);
    const auto y = draw_numbers<double>(random, count, side);
    code.distances({-0.5, x.data()}, {3, y.data()}, 0.5 * random.below(2), static_cast<Weight>(count % 2),
                   room(1));
    code.gaps({static_cast<Weight>(side / 2), draw_numbers<Weight>(random, count, side).data()}, room(2));

    auto codes = draw_numbers<std::uint64_t>(random, count, 1ULL << (n < 1 << 22 ? 51 : 58));
    for (std::uint64_t& ends : codes) ends = (ends >> random.below(59)) ^ 5;
    code.add_surcharges({5, codes.data()}, 2 + random.below(11U), n / 8 + 1, room(3));
    return made;
  });
}

TEST_CASE("vector code finds the same lightest weights, among ties and extremes") {
  compare_with_plain_loops([](const Kernels& code, Random& random, std::size_t count) {
    constexpr Weight greatest = std::numeric_limits<Weight>::max();
    const Weight spread = 1 + random.below(50);
    const Weight lowest = std::array{-greatest - 1, Weight{-5}, greatest - spread + 1}[random.below(3)];
    auto weights = draw_numbers<Weight>(random, count, spread);
    for (Weight& weight : weights) weight += lowest;
    auto clusters = draw_numbers<NodeId>(random, count, 2 + random.below(30));
    for (NodeId& cluster : clusters) cluster = std::min(cluster, 1U);
    const Weight most = lowest + random.below(spread);
    return std::array{code.lightest(weights, most, {}), code.lightest(weights, most, {1, clusters.data()}),
                      code.lightest(weights, greatest, {1, clusters.data()})};
  });
}

TEST_CASE("each column of each group gives its first least weight") {
  Random random(1);
  const std::size_t lanes = kernels().lanes;
  const std::vector<std::uint8_t> depths{16, 7, 2, 1, 1};
  auto weights = draw_numbers<Weight>(random, 27 * lanes, 4);
  std::vector<NodeId> ids(weights.size());
  std::iota(ids.begin(), ids.end(), 0);
  std::vector<Weight> least(depths.size() * lanes);
  std::vector<std::uint64_t> least_ids(least.size());
  kernels().least_of_columns(weights.data(), ids.data(), depths, least.data(), least_ids.data());
  for (std::size_t column = 0, start = 0; column < least.size(); ++column) {
    const std::size_t end = start + depths[column / lanes] * lanes;
    std::pair<Weight, std::uint64_t> expected{4, 0};
    for (std::size_t i = start + column % lanes; i < end; i += lanes)
      expected = std::min(expected, {weights[i], i});
    CHECK(std::pair(least[column], least_ids[column]) == expected);
    if ((column + 1) % lanes == 0) start = end;
  }
}

TEST_CASE("vector code packs and checks messages as the plain loops do") {
  compare_with_plain_loops([](const Kernels& code, Random& random, std::size_t count) {
    FieldFormat field("", FieldKind::weight, {.weight_bits = 9, .signed_weights = random.below(2) == 0});
    field.position = random.below(56U);
    auto narrow = draw_numbers<std::uint32_t>(random, count + 1, 256);
    auto wide = draw_numbers<std::int64_t>(random, count + 1, 512);
    for (std::int64_t& value : wide) value -= static_cast<std::int64_t>(field.sign_bit);
    std::vector<NodeId> ids(count + 1);
    std::iota(ids.begin(), ids.end(), (1U << 31) - 40);
    // One entry of each may be just out of place.
    narrow[random.below(count + 1)] = 255 + random.below(2U) + 256 * random.below(2U);
    wide[random.below(count + 1)] = std::array{-257, -256, -1, 255, 256, 511, 512}[random.below(7)];
    ids[random.below(count + 1)] += std::array{0, 1, 500}[random.below(3)];

    std::vector<std::uint64_t> words(2 * (count + 1), 1);
    const bool narrow_fits = code.pack_narrow(narrow, field, words.data());
    if (!narrow_fits) std::ranges::fill(words, 1);
    const bool wide_fits = code.pack_wide(wide, field, &words[count + 1]);
    if (!wide_fits) words.resize(count + 1);
    return std::tuple(narrow_fits, wide_fits, words, code.summarise(ids));
  });
}

}  // namespace
}  // namespace congest
