#include "congest/portable_math.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace congest::portable {
namespace {

/// The coefficients of a power series that starts with 1, where `ratio(k)` leads from term k - 1 to term k.
template <std::size_t Terms>
constexpr std::array<double, Terms> coefficients(double (*ratio)(double k)) {
  std::array<double, Terms> all{1};
  for (std::size_t k = 1; k < Terms; ++k) all[k] = all[k - 1] * ratio(static_cast<double>(k));
  return all;
}

template <std::size_t Terms>
double sum_series(const std::array<double, Terms>& series, double x) {
  static_assert(Terms % 2 == 0);
  // The processor can work on two chains of multiplications at once.
  double even = series[Terms - 2];
  double odd = series[Terms - 1];
#pragma GCC unroll 16
  for (std::size_t k = Terms - 2; k > 0; k -= 2) {
    even = even * (x * x) + series[k - 2];
    odd = odd * (x * x) + series[k - 1];
  }
  return even + x * odd;
}

// Each has enough terms for the range that it is used on. All but the first are series in x².
constexpr auto exp_series = coefficients<14>([](double k) { return 1 / k; });
constexpr auto atanh_over_x = coefficients<12>([](double k) { return (2 * k - 1) / (2 * k + 1); });
constexpr auto cos_series = coefficients<10>([](double k) { return -1 / (2 * k * (2 * k - 1)); });
constexpr auto sin_over_x = coefficients<10>([](double k) { return -1 / (2 * k * (2 * k + 1)); });
constexpr auto asin_over_x =
    coefficients<24>([](double k) { return (2 * k - 1) * (2 * k - 1) / (2 * k * (2 * k + 1)); });

double small_asin(double x) { return x * sum_series(asin_over_x, x * x); }

}  // namespace

double log2(double x) {
  if (!(x > 0) || std::isinf(x)) return std::log2(x);
  int exponent = 0;
  double near_one = std::frexp(x, &exponent);
  if (near_one < std::numbers::sqrt2 / 2) {
    near_one *= 2;
    --exponent;
  }
  const double ratio = (near_one - 1) / (near_one + 1);
  return exponent + 2 * std::numbers::log2e * ratio * sum_series(atanh_over_x, ratio * ratio);
}

double log(double x) { return log2(x) * std::numbers::ln2; }

double pow(double base, double exponent) {
  const double power_of_two = exponent * log2(base);
  // Far out of range, and for NaN, every system agrees.
  if (!(std::fabs(power_of_two) < 1100)) return std::exp2(power_of_two);
  if (exponent == std::trunc(exponent) && std::fabs(exponent) <= 64 && std::fabs(power_of_two) < 1000) {
    double product = 1;
    for (auto left = static_cast<int>(std::fabs(exponent)); left > 0; --left) product *= base;
    return exponent < 0 ? 1 / product : product;
  }
  const double whole = std::round(power_of_two);
  return std::ldexp(sum_series(exp_series, (power_of_two - whole) * std::numbers::ln2),
                    static_cast<int>(whole));
}

double cos(double x) {
  // π/2 in two parts. The first has 33 bits, so that its multiples are exact.
  constexpr double high = 0x1.921fb544p0;
  constexpr double low = 0x1.0b4611a626331p-34;
  if (!(std::fabs(x) < 0x1p30)) x = std::fmod(x, 2 * std::numbers::pi);
  if (std::isnan(x)) return x;
  x = std::fabs(x);
  const auto quarters = static_cast<unsigned>((x + high / 2) * (1 / high));
  const double rest = x - quarters * high - quarters * low;
  const double value =
      quarters % 2 == 0 ? sum_series(cos_series, rest * rest) : -rest * sum_series(sin_over_x, rest * rest);
  return quarters % 4 < 2 ? value : -value;
}

double acos(double x) {
  if (std::fabs(x) <= 0.5) return std::numbers::pi / 2 - small_asin(x);
  const double angle = 2 * small_asin(std::sqrt((1 - std::fabs(x)) / 2));
  return x > 0 ? angle : std::numbers::pi - angle;
}

}  // namespace congest::portable
