// Complete graphs whose weights are computed a row at a time from O(n) stored numbers.
#include <algorithm>

#include "congest/graph/computed_rows.hpp"
#include "congest/graph/generators.hpp"
#include "congest/support/random.hpp"

namespace congest {
namespace {

Weight squared(NodeId nodes) { return Weight{nodes} * nodes; }

/// A weight is hashed from the sum of a key for each end, which makes it symmetric.
std::vector<std::uint64_t> random_keys(const GraphRecipe& recipe) {
  std::vector<std::uint64_t> keys(recipe.nodes);
  Random random(recipe.seed);
  for (std::uint64_t& key : keys) key = random.next();
  return keys;
}

#ifdef __wasm__
/// A browser has no vector code for the hash, and one thread. There it pays to keep up to 100 MB of rows.
class KeptRows final : public WeightRows {
 public:
  static constexpr NodeId most_nodes = 5000;

  KeptRows(std::shared_ptr<const WeightRows> rows, NodeId nodes) : rows_(std::move(rows)), kept_(nodes) {}

  void fill(NodeId node, NodeId first, std::span<Weight> weights) const override {
    std::vector<std::uint32_t>& row = kept_[node];
    if (row.empty()) {
      std::vector<Weight> hashed(kept_.size());
      rows_->fill(node, 0, hashed);
      row.assign(hashed.begin(), hashed.end());
    }
    std::copy_n(row.begin() + first, weights.size(), weights.begin());
  }

 private:
  std::shared_ptr<const WeightRows> rows_;
  mutable std::vector<std::vector<std::uint32_t>> kept_;
};
#endif

struct Hashes {
  void operator()(std::span<Weight> weights, Ends<std::uint64_t> keys) const {
    kernels().hash(keys, n, weights);
  }

  /// The upper half of a hash gives the weight's high digit in base n, and takes less work.
  std::pair<NodeId, NodeId> next_light(NodeId count, Weight most, Ends<std::uint64_t> keys) const {
    const auto high_digit = static_cast<std::uint64_t>(std::clamp<Weight>(most, 1, squared(n)) - 1) / n;
    const auto upper_half = static_cast<std::uint32_t>((((high_digit + 1) << 32) - 1) / n);
    const auto first = static_cast<NodeId>(kernels().skip_hashes(keys, count, upper_half));
    return {first, first + std::min(static_cast<NodeId>(4 * kernels().lanes), count - first)};
  }

  NodeId n;
};

Graph uniform_graph(const GraphRecipe& recipe) {
  const NodeId n = recipe.nodes;
  auto rows = computed_rows(Hashes{n}, random_keys(recipe));
#ifdef __wasm__
  if (n <= KeptRows::most_nodes) rows = std::make_shared<KeptRows>(rows, n);
#endif
  return Graph::complete(n, rows, {1, squared(n)}, {.recipe = recipe});
}

/// Uniform weights, plus n² for each block size at which the two ends lie in different blocks. A node's code
/// has a digit for each size, which tells its block from the others within the next larger one.
Graph nested_blocks(const GraphRecipe& recipe, std::uint64_t (*next_size)(std::uint64_t),
                    unsigned digit_bits) {
  const NodeId n = recipe.nodes;
  std::vector<std::uint64_t> codes(n);
  unsigned digits = 0;
  for (std::uint64_t size = 2; size <= n / 2; size = next_size(size), ++digits) {
    for (NodeId node = 0; node < n; ++node) {
      // The last block also takes the leftover nodes.
      const std::uint64_t block = std::min(node / size, n / size - 1);
      codes[node] |= block % (1U << digit_bits) << digits * digit_bits;
    }
  }
  const auto fill = [=](std::span<Weight> weights, Ends<std::uint64_t> keys, Ends<std::uint64_t> ends) {
    kernels().hash(keys, n, weights);
    kernels().add_surcharges(ends, digit_bits, n, weights);
  };
  return Graph::complete(n, computed_rows(fill, random_keys(recipe), std::move(codes)),
                         {1, (digits + 1) * squared(n)}, {.recipe = recipe});
}

Graph euclidean_graph(const GraphRecipe& recipe) {
  const Weight side = Weight{16} * recipe.nodes;
  std::vector<double> xs(recipe.nodes);
  std::vector<double> ys(recipe.nodes);
  Random random(recipe.seed);
  for (NodeId node = 0; node < recipe.nodes; ++node) {
    xs[node] = static_cast<double>(random.below(side));
    ys[node] = static_cast<double>(random.below(side));
  }
  const auto fill = [](auto weights, auto x, auto y) { kernels().distances(x, y, 0, 1, weights); };
  return Graph::complete(recipe.nodes, computed_rows(fill, std::move(xs), std::move(ys)), {1, side * 3 / 2},
                         {.recipe = recipe});
}

Graph band_graph(const GraphRecipe& recipe) {
  Random random(recipe.seed);
  std::vector<Weight> places(recipe.nodes);
  for (Weight& place : places) place = random.below(squared(recipe.nodes));
  const auto fill = [](auto weights, auto ends) { kernels().gaps(ends, weights); };
  return Graph::complete(recipe.nodes, computed_rows(fill, std::move(places)), {1, squared(recipe.nodes)},
                         {.recipe = recipe});
}

Graph equal_graph(const GraphRecipe& recipe) {
  const auto fill = [](auto weights) { std::ranges::fill(weights, 1); };
  return Graph::complete(recipe.nodes, computed_rows(fill), {1, 1}, {.recipe = recipe});
}

Graph doubling_graph(const GraphRecipe& recipe) {
  // A block holds at most 3 smaller ones.
  return nested_blocks(recipe, [](std::uint64_t size) { return 2 * size; }, 2);
}

Graph tower_graph(const GraphRecipe& recipe) {
  // A block holds at most 3,613 smaller ones.
  return nested_blocks(recipe, [](std::uint64_t size) { return size * (size + 1); }, 12);
}

std::uint64_t all_pairs(const GraphRecipe& recipe) {
  return std::uint64_t{recipe.nodes} * (recipe.nodes - 1) / 2;
}

}  // namespace

std::vector<Family> complete_families() {
  return {
      {"uniform", "random weights in 1..n^2", true, false, all_pairs, uniform_graph},
      {"euclidean", "distances between random points in a square", true, false, all_pairs, euclidean_graph},
      {"equal", "every weight is 1, so ids break every tie", true, false, all_pairs, equal_graph},
      {"doubling", "nested blocks of 2, 4, 8, ...: the worst case for logn", true, false, all_pairs,
       doubling_graph},
      {"tower", "nested blocks of 2, 6, 42, 1806: the worst case for loglogn", true, false, all_pairs,
       tower_graph},
      {"band", "distances between random points on a line", true, false, all_pairs, band_graph},
  };
}

}  // namespace congest
