// Highway includes this file once for each instruction set. These are the ones that `vector_level` tells
// apart, with no extension that it does not look for. What does not fill a vector goes to the plain loops.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_BMI2_FMA
#define HWY_DISABLE_F16C
#define HWY_TARGET_INCLUDE "congest/support/vector_kernels.cpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <bit>
#include <limits>
#include <utility>

#include "congest/support/kernels.hpp"
#include "congest/support/random.hpp"
#include "congest/support/vectorise.hpp"

HWY_BEFORE_NAMESPACE();
namespace congest::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

Kernels vector_kernels() { return scalar_kernels; }

#else
namespace {

using namespace hwy::HWY_NAMESPACE;
constexpr ScalableTag<std::uint64_t> words;
constexpr ScalableTag<Weight> signed_words;
constexpr ScalableTag<std::uint32_t> halves;
constexpr std::size_t lanes = MaxLanes(words);
using Words = Vec<decltype(words)>;
using Weights = Vec<decltype(signed_words)>;

HWY_INLINE Words load_words(const std::uint32_t* values) {
  return PromoteTo(words, LoadU(Rebind<std::uint32_t, decltype(words)>(), values));
}
HWY_INLINE Words load_words(const std::int64_t* values) {
  return BitCast(words, LoadU(signed_words, values));
}

/// Multiplies the low half of each word.
HWY_INLINE Words times(Words low, NodeId factor) {
  return MulEven(BitCast(halves, low), Set(halves, factor));
}

HWY_INLINE Words times_word(Words value, std::uint64_t factor) {
#if HWY_TARGET == HWY_AVX3
  return value * Set(words, factor);
#else
  // One multiplication of halves gives both cross products.
  const Words crossed =
      BitCast(words, BitCast(halves, value) * BitCast(halves, Set(words, std::rotl(factor, 32))));
  return times(value, static_cast<NodeId>(factor)) + ShiftLeft<32>(crossed) +
         (crossed & Set(words, ~0ULL << 32));
#endif
}

/// A hash is a chain of slow multiplies, so several are kept going at once.
constexpr std::size_t chains = 4;

/// `mix` without its last shift, which changes only the lowest bit of the upper half.
HWY_INLINE void start_hashes(Ends<std::uint64_t> keys, Words (&hashes)[chains]) {
  for (std::size_t k = 0; k < chains; ++k)
    hashes[k] = LoadU(words, keys.others + k * lanes) + Set(words, keys.own);
  for (const auto [shift, factor] : mix_steps) {
    for (Words& bits : hashes)
      bits = times_word(bits ^ ShiftRightSame(bits, static_cast<int>(shift)), factor);
  }
}

[[maybe_unused]] void hash(Ends<std::uint64_t> keys, NodeId n, std::span<Weight> weights) {
  std::size_t i = 0;
  for (; i + chains * lanes <= weights.size(); i += chains * lanes) {
    Words hashes[chains];
    start_hashes(keys.from(i), hashes);
    for (std::size_t k = 0; k < chains; ++k) {
      const Words bits = hashes[k] ^ ShiftRight<mix_last_shift>(hashes[k]);
      const Words high_digit = ShiftRight<32>(times(ShiftRight<32>(bits), n));
      const Words low_digit = ShiftRight<32>(times(bits, n));
      StoreU(BitCast(signed_words, times(high_digit, n) + low_digit + Set(words, 1)), signed_words,
             &weights[i + k * lanes]);
    }
  }
  if (i < weights.size()) scalar_kernels.hash(keys.from(i), n, weights.subspan(i));
}

[[maybe_unused]] std::size_t skip_hashes(Ends<std::uint64_t> keys, std::size_t count, std::uint32_t most) {
  const auto bound = Set(halves, most | 1);
  std::size_t i = 0;
  for (; i + chains * lanes <= count; i += chains * lanes) {
    Words hashes[chains];
    start_hashes(keys.from(i), hashes);
    auto least = BitCast(halves, hashes[0]);
    for (std::size_t k = 1; k < chains; ++k) least = Min(least, BitCast(halves, hashes[k]));
    // The lower halves are set so that they cannot match.
    least = least | BitCast(halves, Set(words, 0xffffffff));
    if (!AllFalse(halves, Min(least, bound) == least)) break;
  }
  return i;
}

void distances(Ends<double> x, Ends<double> y, double rounding, Weight least, std::span<Weight> weights) {
  std::size_t i = 0;
#if HWY_HAVE_FLOAT64
  constexpr ScalableTag<double> reals;
  for (; i + lanes <= weights.size(); i += lanes) {
    const auto dx = LoadU(reals, x.others + i) - Set(reals, x.own);
    const auto dy = LoadU(reals, y.others + i) - Set(reals, y.own);
    // A whole number below 2^52 is the low bits of its sum with 2^52. AVX2 has no conversion.
    const auto sum = Floor(Sqrt(dx * dx + dy * dy) + Set(reals, rounding)) + Set(reals, 0x1p52);
    StoreU(BitCast(signed_words, sum) - Set(signed_words, std::bit_cast<Weight>(0x1p52) - least),
           signed_words, &weights[i]);
  }
#endif
  scalar_kernels.distances(x.from(i), y.from(i), rounding, least, weights.subspan(i));
}

void gaps(Ends<Weight> places, std::span<Weight> weights) {
  std::size_t i = 0;
  for (; i + lanes <= weights.size(); i += lanes) {
    const Weights gap = Abs(LoadU(signed_words, places.others + i) - Set(signed_words, places.own));
    StoreU(gap + Set(signed_words, 1), signed_words, &weights[i]);
  }
  scalar_kernels.gaps(places.from(i), weights.subspan(i));
}

void add_surcharges(Ends<std::uint64_t> codes, unsigned digit_bits, NodeId n, std::span<Weight> weights) {
  std::size_t i = 0;
#if HWY_HAVE_FLOAT64
  // The codes of so few nodes fit in the fraction of a double, whose exponent then
  // gives their width. Adding 1/2 makes that 0 for equal codes.
  constexpr ScalableTag<double> reals;
  const Words own = Set(words, codes.own | std::bit_cast<std::uint64_t>(0x1p52));
  const NodeId per_digit = (1U << 16) / digit_bits + 1;
  for (; n < 1U << 22 && i + lanes <= weights.size(); i += lanes) {
    const auto differing = BitCast(reals, LoadU(words, codes.others + i) ^ own) - Set(reals, 0x1p52 - 0.5);
    const Words rounded_up = ShiftRight<52>(BitCast(words, differing)) - Set(words, 1023 - digit_bits);
    const Words surcharge = times(times(ShiftRight<16>(times(rounded_up, per_digit)), n), n);
    StoreU(BitCast(signed_words, load_words(&weights[i]) + surcharge), signed_words, &weights[i]);
  }
#endif
  scalar_kernels.add_surcharges(codes.from(i), digit_bits, n, weights.subspan(i));
}

std::size_t lightest(std::span<const Weight> weights, Weight most, Ends<NodeId> clusters) {
  constexpr std::size_t step = 4 * lanes;
  const auto lightest_of = [=](std::size_t first, std::size_t end, Weight bound) {
    const Ends<NodeId> theirs = clusters.others == nullptr ? clusters : clusters.from(first);
    const std::size_t place =
        first + scalar_kernels.lightest(weights.subspan(first, end - first), bound, theirs);
    return place < end ? place : weights.size();
  };
  // Few groups hold a new record, and only the last of those need be searched.
  std::size_t best = weights.size();
  std::size_t i = 0;
  for (; i + step <= weights.size(); i += step) {
    const Weights bound = Set(signed_words, most);
    Weights group[4];
    for (std::size_t k = 0; k < 4; ++k) group[k] = LoadU(signed_words, &weights[i + k * lanes]);
    Mask<decltype(signed_words)> passed[4];
    for (std::size_t k = 0; k < 4; ++k) passed[k] = group[k] > bound;
    for (std::size_t k = 0; k < 4 && clusters.others != nullptr; ++k) {
      const auto own = load_words(clusters.others + i + k * lanes) == Set(words, clusters.own);
      passed[k] = Or(passed[k], RebindMask(signed_words, own));
    }
    if (AllTrue(signed_words, And(And(passed[0], passed[1]), And(passed[2], passed[3])))) [[likely]]
      continue;
    for (std::size_t k = 0; k < 4; ++k) group[k] = IfThenElse(passed[k], bound, group[k]);
    const Weights least = Min(Min(group[0], group[1]), Min(group[2], group[3]));
    const Weight record = GetLane(MinOfLanes(signed_words, least));
    if (record == std::numeric_limits<Weight>::min()) return lightest_of(i, i + step, record);
    best = i;
    most = record - 1;
  }
  const std::size_t in_rest = lightest_of(i, weights.size(), most);
  return in_rest < weights.size() || best == weights.size() ? in_rest
                                                            : lightest_of(best, best + step, most + 1);
}

void least_of_columns(const Weight* weights, const NodeId* ids, std::span<const std::uint8_t> depths,
                      Weight* least, std::uint64_t* least_ids) {
  for (const std::uint8_t depth : depths) {
    Weights lightest = LoadU(signed_words, weights);
    Words id = load_words(ids);
    for (std::size_t i = lanes; i < depth * lanes; i += lanes) {
      const Weights next = LoadU(signed_words, weights + i);
      const auto lighter = next < lightest;
      lightest = IfThenElse(lighter, next, lightest);
      id = IfThenElse(RebindMask(words, lighter), load_words(ids + i), id);
    }
    StoreU(lightest, signed_words, std::exchange(least, least + lanes));
    StoreU(id, words, std::exchange(least_ids, least_ids + lanes));
    weights += depth * lanes;
    ids += depth * lanes;
  }
}

template <class Value, auto Plain>
bool pack(std::span<const Value> values, const FieldFormat& field, std::uint64_t* packed) {
  const Words mask = Set(words, field.mask);
  const Words sign_bit = Set(words, field.sign_bit);
  const auto position = static_cast<int>(field.position);
  Words seen = Zero(words);
  std::size_t i = 0;
  for (; i + lanes <= values.size(); i += lanes) {
    const Words value = load_words(&values[i]);
    seen = seen | (value + sign_bit);
    StoreU(LoadU(words, packed + i) | ShiftLeftSame(value & mask, position), words, packed + i);
  }
  return AllTrue(words, AndNot(mask, seen) == Zero(words)) &&
         (scalar_kernels.*Plain)(values.subspan(i), field, packed + i);
}

IdSummary summarise(std::span<const NodeId> ids) {
  auto highest = Set(halves, ids[0]);
  auto falls = Zero(halves);
  std::size_t i = 0;
  for (; i + 2 * lanes < ids.size(); i += 2 * lanes) {
    const auto before = LoadU(halves, &ids[i]);
    const auto after = LoadU(halves, &ids[i + 1]);
    highest = Max(highest, after);
    falls = falls | VecFromMask(halves, Max(before, after) == before);
  }
  const IdSummary rest = scalar_kernels.summarise(ids.subspan(i));
  if (i == 0) return rest;
  return {std::max(GetLane(MaxOfLanes(halves, highest)), rest.highest),
          rest.rising && AllTrue(halves, falls == Zero(halves))};
}

}  // namespace

Kernels vector_kernels() {
  // Browsers multiply 64-bit lanes more slowly than plain integers.
  return {lanes,
          HWY_ARCH_WASM ? scalar_kernels.hash : hash,
          HWY_ARCH_WASM ? scalar_kernels.skip_hashes : skip_hashes,
          distances,
          gaps,
          add_surcharges,
          lightest,
          least_of_columns,
          pack<std::uint32_t, &Kernels::pack_narrow>,
          pack<std::int64_t, &Kernels::pack_wide>,
          summarise};
}

#endif
}  // namespace congest::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
const congest::Kernels& congest::kernels() {
  static const Kernels chosen = [] {
    Kernels (*const by_level[])() = {nullptr, HWY_CHOOSE_AVX2(vector_kernels),
                                     HWY_CHOOSE_AVX3(vector_kernels)};
    const auto widest = by_level[static_cast<int>(vector_level())];
    return widest != nullptr ? widest() : HWY_STATIC_DISPATCH(vector_kernels)();
  }();
  return chosen;
}
#endif
