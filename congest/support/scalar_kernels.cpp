#include <bit>
#include <cmath>
#include <limits>

#include "congest/support/kernels.hpp"
#include "congest/support/random.hpp"

namespace congest {
namespace scalar {
namespace {

/// Two digits in base n, one from each half of the hash. Scaling by n² at once would need 128 bits.
void hash(Ends<std::uint64_t> keys, NodeId n, std::span<Weight> weights) {
#ifdef __wasm__
#pragma clang loop unroll(disable)
#endif
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const std::uint64_t bits = mix(keys.own + keys.others[i]);
    const std::uint64_t high_digit = ((bits >> 32) * n) >> 32;
    const std::uint64_t low_digit = ((bits & 0xffffffff) * n) >> 32;
    weights[i] = static_cast<Weight>(high_digit * n + low_digit + 1);
  }
}

std::size_t skip_hashes(Ends<std::uint64_t> keys, std::size_t count, std::uint32_t most) {
  std::size_t i = 0;
  while (i < count && mix(keys.own + keys.others[i]) >> 32 > most) ++i;
  return i;
}

void distances(Ends<double> x, Ends<double> y, double rounding, Weight least, std::span<Weight> weights) {
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double dx = x.others[i] - x.own;
    const double dy = y.others[i] - y.own;
    weights[i] = static_cast<Weight>(std::sqrt(dx * dx + dy * dy) + rounding) + least;
  }
}

void gaps(Ends<Weight> places, std::span<Weight> weights) {
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = std::abs(places.others[i] - places.own) + 1;
}

void add_surcharges(Ends<std::uint64_t> codes, unsigned digit_bits, NodeId n, std::span<Weight> weights) {
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const auto bits = static_cast<unsigned>(std::bit_width(codes.own ^ codes.others[i]));
    weights[i] += Weight{(bits + digit_bits - 1) / digit_bits} * n * n;
  }
}

std::size_t lightest(std::span<const Weight> weights, Weight most, Ends<NodeId> clusters) {
  std::size_t best = weights.size();
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] > most || (clusters.others != nullptr && clusters.others[i] == clusters.own)) continue;
    best = i;
    if (weights[i] == std::numeric_limits<Weight>::min()) break;
    most = weights[i] - 1;
  }
  return best;
}

void least_of_columns(const Weight* weights, const NodeId* ids, std::span<const std::uint8_t> depths,
                      Weight* least, std::uint64_t* least_ids) {
  for (const std::uint8_t depth : depths) {
    Weight lightest = weights[0];
    NodeId id = ids[0];
    for (std::size_t row = 1; row < depth; ++row) {
      id = weights[row] < lightest ? ids[row] : id;
      lightest = std::min(lightest, weights[row]);
    }
    *least++ = lightest;
    *least_ids++ = id;
    weights += depth;
    ids += depth;
  }
}

template <class Value>
bool pack(std::span<const Value> values, const FieldFormat& field, std::uint64_t* words) {
  std::uint64_t seen = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto value = static_cast<std::uint64_t>(values[i]);
    seen |= value + field.sign_bit;
    words[i] |= (value & field.mask) << field.position;
  }
  return seen <= field.mask;
}

IdSummary summarise(std::span<const NodeId> ids) {
  IdSummary summary{ids[0], true};
  for (std::size_t i = 1; i < ids.size(); ++i)
    summary = {std::max(summary.highest, ids[i]), summary.rising && ids[i] > ids[i - 1]};
  return summary;
}

}  // namespace
}  // namespace scalar

const Kernels scalar_kernels{1,
                             scalar::hash,
                             scalar::skip_hashes,
                             scalar::distances,
                             scalar::gaps,
                             scalar::add_surcharges,
                             scalar::lightest,
                             scalar::least_of_columns,
                             scalar::pack<std::uint32_t>,
                             scalar::pack<std::int64_t>,
                             scalar::summarise};

}  // namespace congest
