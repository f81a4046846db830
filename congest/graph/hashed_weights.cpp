// Highway includes this file once for each instruction set. These are the ones that `vector_level` tells
// apart, with no extension that it does not look for.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_BMI2_FMA
#define HWY_DISABLE_F16C
#define HWY_TARGET_INCLUDE "congest/graph/hashed_weights.cpp"

#include "congest/graph/hashed_weights.hpp"

#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "congest/support/vectorise.hpp"

HWY_BEFORE_NAMESPACE();
namespace congest::HWY_NAMESPACE {

/// `hashed_weight` for as many weights as fill whole steps, which it returns.
std::size_t hash_vectors([[maybe_unused]] std::uint64_t own_key, [[maybe_unused]] const std::uint64_t* keys,
                         [[maybe_unused]] std::uint64_t n, [[maybe_unused]] std::span<Weight> weights) {
  std::size_t done = 0;
// In WebAssembly, browsers multiply 64-bit lanes more slowly than plain integers.
#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128 && !HWY_ARCH_WASM
  using namespace hwy::HWY_NAMESPACE;
  constexpr ScalableTag<std::uint64_t> words;
  constexpr ScalableTag<std::uint32_t> halves;
  constexpr std::size_t lanes = MaxLanes(words);
  // A hash is a chain of slow multiplies, so several are kept going at once.
  constexpr std::size_t chains = 4;
  const auto base = BitCast(halves, Set(words, n));
  for (; done + chains * lanes <= weights.size(); done += chains * lanes) {
    Vec<decltype(words)> hashes[chains];
    for (std::size_t i = 0; i < chains; ++i)
      hashes[i] = LoadU(words, keys + done + i * lanes) + Set(words, own_key);
    for (const auto [shift, factor] : mix_steps) {
      for (auto& hash : hashes)
        hash = (hash ^ ShiftRightSame(hash, static_cast<int>(shift))) * Set(words, factor);
    }
    for (std::size_t i = 0; i < chains; ++i) {
      const auto hash = hashes[i] ^ ShiftRight<mix_last_shift>(hashes[i]);
      const auto high_digit = ShiftRight<32>(MulEven(BitCast(halves, ShiftRight<32>(hash)), base));
      const auto low_digit = ShiftRight<32>(MulEven(BitCast(halves, hash), base));
      const auto weight = MulEven(BitCast(halves, high_digit), base) + low_digit + Set(words, 1);
      StoreU(BitCast(ScalableTag<Weight>(), weight), ScalableTag<Weight>(), &weights[done + i * lanes]);
    }
  }
#endif
  return done;
}

}  // namespace congest::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace congest {

std::size_t hash_weights(std::uint64_t own_key, const std::uint64_t* keys, NodeId n,
                         std::span<Weight> weights) {
  using Kernel = decltype(&HWY_STATIC_DISPATCH(hash_vectors));
  const Kernel by_level[] = {nullptr, HWY_CHOOSE_AVX2(hash_vectors), HWY_CHOOSE_AVX3(hash_vectors)};
  const Kernel chosen = by_level[static_cast<int>(vector_level())];
  const std::size_t in_vectors =
      (chosen ? chosen : HWY_STATIC_DISPATCH(hash_vectors))(own_key, keys, n, weights);
#if HWY_ARCH_WASM
#pragma clang loop vectorize(disable) unroll(disable)
#endif
  for (std::size_t i = in_vectors; i < weights.size(); ++i) weights[i] = hashed_weight(own_key + keys[i], n);
  return in_vectors;
}

}  // namespace congest
#endif
