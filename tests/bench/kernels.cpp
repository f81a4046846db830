// Each vector kernel against its plain loop, on arrays that fit in the cache.
#include "congest/support/kernels.hpp"

#include <fmt/format.h>

#include <chrono>
#include <functional>
#include <numeric>

#include "congest/support/random.hpp"

namespace {

using namespace congest;

constexpr NodeId size = 1024;

void compare(const char* name, const std::function<void(const Kernels&)>& work) {
  constexpr int repeats = 200;
  double least[] = {1e9, 1e9};
  for (int turn = 0; turn < 200; ++turn) {
    const auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < repeats; ++i) work(turn % 2 == 0 ? scalar_kernels : kernels());
    const std::chrono::duration<double, std::nano> taken = std::chrono::steady_clock::now() - start;
    least[turn % 2] = std::min(least[turn % 2], taken.count() / repeats / size);
  }
  std::puts(fmt::format("{:20} {:.2f} ns an entry, {:.1f} x as fast as the plain loop", name, least[1],
                        least[0] / least[1])
                .c_str());
}

template <class Number>
std::vector<Number> random_numbers(std::uint64_t bound) {
  std::vector<Number> numbers(size);
  Random random(bound);
  for (Number& number : numbers) number = static_cast<Number>(random.below(bound));
  return numbers;
}

}  // namespace

int main() {
  const auto keys = random_numbers<std::uint64_t>(~0ULL);
  const auto x = random_numbers<double>(65'536);
  const auto y = random_numbers<double>(65'535);
  const auto given = random_numbers<Weight>(1 << 24);
  const auto ids = random_numbers<NodeId>(4096);
  std::vector<NodeId> rising(size);
  std::iota(rising.begin(), rising.end(), 0);
  const auto codes = random_numbers<std::uint64_t>(1 << 22);
  const std::vector<std::uint8_t> depths(size / 4, 4);
  const FieldFormat field("", FieldKind::number, {}, 24);
  std::vector<Weight> weights(size);
  std::vector<std::uint64_t> words(size);

  std::puts(fmt::format("{} weights in a vector", kernels().lanes).c_str());
  compare("hash", [&](const Kernels& k) { k.hash({1, keys.data()}, 4096, weights); });
  compare("skip_hashes", [&](const Kernels& k) { k.skip_hashes({1, keys.data()}, size, 0); });
  compare("distances", [&](const Kernels& k) { k.distances({1, x.data()}, {1, y.data()}, 0, 1, weights); });
  compare("gaps", [&](const Kernels& k) { k.gaps({1 << 23, given.data()}, weights); });
  compare("add_surcharges", [&](const Kernels& k) { k.add_surcharges({1, codes.data()}, 2, 4096, weights); });
  compare("lightest", [&](const Kernels& k) { k.lightest(given, 1 << 24, {0, ids.data()}); });
  compare("least_of_columns", [&](const Kernels& k) {
    k.least_of_columns(given.data(), ids.data(), std::span(depths).first(depths.size() / k.lanes),
                       weights.data(), words.data());
  });
  compare("pack_narrow", [&](const Kernels& k) { k.pack_narrow(ids, field, words.data()); });
  compare("pack_wide", [&](const Kernels& k) { k.pack_wide(given, field, words.data()); });
  compare("summarise", [&](const Kernels& k) { k.summarise(rising); });
}
