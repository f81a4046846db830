#pragma once

#include <cstdint>
#include <cstring>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace congest {

/// Compares the sixteen 32-bit ids at `ids` with `wanted`, with no branch to mispredict. Bit i is set if the
/// i-th is equal.
inline unsigned match_sixteen(const void* ids, std::uint32_t wanted) {
#if defined(__SSE2__)
  const auto match_four = [&](int quarter) {
    const __m128i four = _mm_loadu_si128(static_cast<const __m128i*>(ids) + quarter);
    return _mm_cmpeq_epi32(four, _mm_set1_epi32(static_cast<int>(wanted)));
  };
  return _mm_movemask_epi8(_mm_packs_epi16(_mm_packs_epi32(match_four(0), match_four(1)),
                                           _mm_packs_epi32(match_four(2), match_four(3))));
#else
  std::uint32_t sixteen[16];
  std::memcpy(sixteen, ids, sizeof sixteen);
  unsigned matches = 0;
  for (unsigned i = 0; i < 16; ++i) matches |= static_cast<unsigned>(sixteen[i] == wanted) << i;
  return matches;
#endif
}

}  // namespace congest
