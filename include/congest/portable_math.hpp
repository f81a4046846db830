#pragma once

// The functions of <cmath> round differently from one system to the next. These use only the arithmetic that
// IEEE 754 fixes, so they give the same bits everywhere. They are within a few units of the last digit.

namespace congest::portable {

/// Exact for a power of two.
double log2(double x);
double log(double x);
/// For a positive base. Exact for a whole exponent, if a double can hold the result.
double pow(double base, double exponent);
/// Loses accuracy once |x| is above a million.
double cos(double x);
double acos(double x);

}  // namespace congest::portable
