#include "congest/support/vectorise.hpp"

#include <cstdlib>
#include <string_view>

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace congest {
namespace {

VectorLevel detect_level() {
#if defined(__x86_64__)
  const char* setting = std::getenv("CONGEST_VECTOR");
  const std::string_view cap = setting == nullptr ? "" : setting;
  // `__builtin_cpu_supports` would need a run-time library that not every compiler brings.
  const auto has = [](unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; };
  unsigned a = 0, b = 0, c = 0, d = 0;
  if (cap == "baseline" || !__get_cpuid(1, &a, &b, &c, &d) || !has(c, bit_OSXSAVE | bit_AVX | bit_POPCNT) ||
      !__get_cpuid_count(7, 0, &a, &b, &c, &d)) {
    return VectorLevel::baseline;
  }
  // The system must also save the wide registers when it switches threads.
  unsigned saved = 0;
  __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  if (!has(saved, 0x06) || !has(b, bit_AVX2 | bit_BMI | bit_BMI2)) return VectorLevel::baseline;
  const bool has_avx512 =
      has(saved, 0xe0) && has(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL | bit_AVX512BW);
  return has_avx512 && cap != "avx2" ? VectorLevel::avx512 : VectorLevel::avx2;
#else
  return VectorLevel::baseline;
#endif
}

}  // namespace

VectorLevel vector_level() {
  static const VectorLevel level = detect_level();
  return level;
}

}  // namespace congest
