#include "congest/plot/growth_fit.hpp"

#include <fmt/format.h>

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "congest/portable_math.hpp"
#include "congest/support/growth_term.hpp"
#include "congest/support/mapped.hpp"
#include "congest/sweep/statistics.hpp"

namespace congest {
namespace {

using GrowthNames = std::vector<std::string>;

constexpr std::string_view constant_growth = "constant";

GrowthNames listed_growths() { return {"log log n", "log n", "n", "n log n", "n^2", "n^2 log n"}; }

/// The candidates must stand up to these. With an intercept, a logarithm or a line passes near any of them.
GrowthNames rival_growths() {
  GrowthNames names = listed_growths();
  names.insert(names.end(), {"n^(1/3)", "n^(1/2)", "n^(2/3)", "n^1.5", "n^3"});
  return names;
}

/// Two parameters pass through any two points, and close to most sets of three.
constexpr std::size_t fewest_points_for_verdict = 4;
/// How many times likelier than a rival a growth has to be, to rule it out.
constexpr double decisive_odds = 20;
/// A typical relative error below the first is a good fit; above the second it is no fit at all.
constexpr double close_error = 0.05;
constexpr double gross_error = 0.25;
/// Lower-order terms leave errors of this size, so a rival that removes them proves nothing.
constexpr double negligible_error = 0.02;

struct GrowthTrial {
  std::string name;
  LineFit line;
};

double square(double value) { return value * value; }

/// The variance of a point's relative error that the spread of its seeds explains. A 95% interval reaches at
/// least two standard errors, so this errs towards "cannot tell".
double seed_variance(const ChartPoint& point) { return square(point.margin / 2 / point.y); }

double median_seed_variance(std::vector<ChartPoint> points) {
  const auto middle = points.begin() + std::ssize(points) / 2;
  std::ranges::nth_element(points, middle, {}, seed_variance);
  return seed_variance(*middle);
}

/// Less than 1 for a point that is much noisier than most, as the smallest sizes often are. None counts for
/// more than 1, since a few seeds may agree by luck.
double trust_in(const ChartPoint& point, double usual_variance) {
  const double tolerated = std::max(usual_variance, close_error * close_error);
  return std::sqrt(tolerated / std::max(tolerated, seed_variance(point)));
}

std::vector<ChartPoint> usable_points(std::vector<ChartPoint> points) {
  std::erase_if(points, [](const ChartPoint& point) {
    return !std::isfinite(point.x + point.y + point.margin) || point.x < 2 || point.y <= 0;
  });
  return points;
}

LineFit fit_constant(const std::vector<ChartPoint>& points, double noise) {
  const auto weight = [&](const ChartPoint& point) { return trust_in(point, noise) / point.y; };
  double weighted = 0;
  double weights = 0;
  for (const ChartPoint& point : points) {
    weighted += square(weight(point)) * point.y;
    weights += square(weight(point));
  }
  LineFit line{.intercept = weighted / weights};
  for (const ChartPoint& point : points) line.misfit += square(weight(point) * (point.y - line.intercept));
  return line;
}

/// Nothing if the growth is the same at every point, or would have to fall to fit.
std::optional<LineFit> fit_to(const GrowthTerm& growth, const std::vector<ChartPoint>& points, double noise) {
  const auto weighted = mapped(points, [&](const ChartPoint& point) {
    return WeightedPoint{growth.at(point.x), point.y, trust_in(point, noise) / point.y};
  });
  if (std::ranges::all_of(weighted, [&](const WeightedPoint& point) { return point.x == weighted[0].x; }))
    return std::nullopt;
  const LineFit line = fit_line(weighted);
  return line.slope > 0 ? std::optional(line) : std::nullopt;
}

/// These and a constant, best first.
std::vector<GrowthTrial> try_growths(const GrowthNames& names, const std::vector<ChartPoint>& points,
                                     double noise) {
  std::vector<GrowthTrial> trials{{std::string(constant_growth), fit_constant(points, noise)}};
  for (const std::string& name : names) {
    if (const auto line = fit_to(GrowthTerm::parse(name), points, noise)) trials.push_back({name, *line});
  }
  std::ranges::stable_sort(trials, {}, [](const GrowthTrial& trial) { return trial.line.misfit; });
  return trials;
}

LineFit fit_power_law(const std::vector<ChartPoint>& points, double noise) {
  return fit_line(mapped(points, [&](const ChartPoint& point) {
    return WeightedPoint{portable::log(point.x), portable::log(point.y), trust_in(point, noise)};
  }));
}

void judge_growths(GrowthFit& fit, const GrowthNames& names, const std::vector<ChartPoint>& points,
                   double noise, const LineFit& power_law) {
  const auto count = static_cast<double>(points.size());
  // The ratio of two likelihoods, for normal errors whose variance is unknown but no less than the noise.
  // Errors below a millionth are the arithmetic's own.
  const auto rules_out = [&](const LineFit& better, const LineFit& worse) {
    const double unexplained = std::max({better.misfit, (count - 2) * noise, 1e-12});
    return (count - 2) / 2 * portable::log(1 + (worse.misfit - better.misfit) / unexplained) >
           portable::log(decisive_odds);
  };
  const std::vector<GrowthTrial> trials = try_growths(names, points, noise);
  const LineFit& best = trials[0].line;
  const double error = std::sqrt(best.misfit / count);
  const bool power_is_better =
      error > close_error && power_law.misfit < best.misfit && rules_out(power_law, best);
  const GrowthTrial rival = try_growths(rival_growths(), points, noise)[0];
  // A candidate may be a rival in another spelling, and then differs from it only by rounding.
  if (error > negligible_error && rival.line.misfit < 0.99 * best.misfit) fit.rival = rival.name;
  const bool rival_wins = !fit.rival.empty() && rules_out(rival.line, best);
  if (power_is_better || rival_wins || error > std::max(gross_error, 2 * std::sqrt(noise))) {
    fit.verdict = GrowthFit::Verdict::none_fits;
    return;
  }
  for (const GrowthTrial& trial : trials) {
    if (!rules_out(best, trial.line)) fit.candidates.push_back(trial.name);
  }
  if (fit.candidates.size() == 1 && fit.rival.empty()) fit.verdict = GrowthFit::Verdict::best;
  fit.intercept = best.intercept;
  fit.slope = best.slope;
}

}  // namespace

LineFit fit_line(std::span<const WeightedPoint> points) {
  const auto count = static_cast<Eigen::Index>(points.size());
  Eigen::VectorXd ones(count);
  Eigen::VectorXd x(count);
  Eigen::VectorXd y(count);
  for (Eigen::Index row = 0; row < count; ++row) {
    const WeightedPoint& point = points[row];
    ones[row] = point.weight;
    x[row] = point.weight * point.x;
    y[row] = point.weight * point.y;
  }
  // Modified Gram-Schmidt. Eigen's own sums and factorisations add in an order that depends on the processor.
  const auto dot = [](const Eigen::VectorXd& a, const Eigen::VectorXd& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  const auto remove_part_along = [&](const Eigen::VectorXd& direction, Eigen::VectorXd& column) {
    const double part = dot(direction, column) / dot(direction, direction);
    column -= part * direction;
    return part;
  };
  const double mean_x = remove_part_along(ones, x);
  const double mean_y = remove_part_along(ones, y);
  const double slope = remove_part_along(x, y);
  return {mean_y - slope * mean_x, slope, count > 2 ? dot(y, y) : 0, 1 / std::sqrt(dot(x, x))};
}

GrowthFit fit_growth(const std::vector<ChartPoint>& points) { return fit_growth(points, listed_growths()); }

GrowthFit fit_growth(const std::vector<ChartPoint>& points, const std::vector<std::string>& terms) {
  for (const std::string& term : terms) GrowthTerm::parse(term);
  const std::vector<ChartPoint> usable = usable_points(points);
  std::set<double> sizes;
  for (const ChartPoint& point : usable) sizes.insert(point.x);
  GrowthFit fit;
  if (sizes.size() < 2) return fit;

  const double noise = median_seed_variance(usable);
  const LineFit power_law = fit_power_law(usable, noise);
  fit.exponent = power_law.slope;
  if (const std::size_t freedom = usable.size() - 2; freedom > 0) {
    const double from_scatter =
        student_t95(freedom) * std::sqrt(power_law.misfit / static_cast<double>(freedom));
    fit.exponent_margin = std::max(from_scatter, 2 * std::sqrt(noise)) * power_law.slope_sensitivity;
  }
  if (sizes.size() < fewest_points_for_verdict) return fit;
  if (std::ranges::all_of(usable, [&](const ChartPoint& point) { return point.y == usable[0].y; })) {
    return {GrowthFit::Verdict::best, {std::string(constant_growth)}, usable[0].y, 0, 0.0,
            fit.exponent_margin};
  }
  judge_growths(fit, terms, usable, noise, power_law);
  return fit;
}

TermFit fit_term(const std::vector<ChartPoint>& points, const std::string& term) {
  const GrowthTerm growth = GrowthTerm::parse(term);
  TermFit fit{term};
  for (const ChartPoint& point : points) {
    if (point.x <= 0) continue;
    const double divisor = growth.at(point.x);
    if (!std::isnormal(divisor))
      throw InputError(fmt::format("the term {} is out of range at {}", term, point.x));
    fit.ratios.push_back({point.x, point.y / divisor, point.margin / divisor, point.shift / divisor});
  }
  const std::vector<ChartPoint> usable = usable_points(points);
  if (usable.size() < 3) return fit;
  const double noise = median_seed_variance(usable);
  const auto line = growth.is_constant() ? fit_constant(usable, noise) : fit_to(growth, usable, noise);
  if (!line) return fit;
  fit.intercept = line->intercept;
  fit.slope = line->slope;
  fit.error = std::sqrt(line->misfit / static_cast<double>(usable.size()));
  return fit;
}

std::vector<ChartPoint> fitted_curve(const std::vector<ChartPoint>& points, const std::string& name,
                                     double intercept, double slope) {
  const GrowthTerm growth = name == constant_growth ? GrowthTerm() : GrowthTerm::parse(name);
  const double first = std::max(2.0, points.front().x);
  constexpr int steps = 48;
  std::vector<ChartPoint> curve;
  for (int step = 0; step <= steps; ++step) {
    const double x = first * portable::pow(points.back().x / first, 1.0 * step / steps);
    curve.push_back({x, intercept + slope * growth.at(x)});
  }
  return curve;
}

std::string spell_growth(std::string_view name, const std::string& variable) {
  if (name == constant_growth) return "a constant";
  std::string text;
  for (; !name.empty(); name.remove_prefix(1)) {
    if (name == "^2" || name.starts_with("^2 ")) {
      text += "²";
      name.remove_prefix(1);
    } else {
      text += name[0] == 'n' ? variable : std::string(1, name[0]);
    }
  }
  return text;
}

std::string verdict_text(const GrowthFit& fit, const std::string& variable) {
  if (fit.verdict == GrowthFit::Verdict::none_fits) return "no listed growth fits";
  if (fit.candidates.empty()) return "too few points to tell";
  const std::string first = spell_growth(fit.candidates[0], variable);
  if (fit.verdict == GrowthFit::Verdict::best) return first + " fits best";
  // Naming the rival would pin a power on a staircase that only passes for one.
  if (!fit.rival.empty()) return "cannot tell; an unlisted growth fits better";
  if (fit.candidates.size() > 2) return "cannot tell the growth";
  return fmt::format("cannot tell {} from {}", first, spell_growth(fit.candidates.at(1), variable));
}

std::string formula_text(const TermFit& fit, const std::string& variable) {
  if (!fit.error) return "no fit";
  const auto spell = [](double value) {
    return fmt::format(fmt::runtime(std::abs(value) >= 999 && std::abs(value) < 1e7 ? "{:.0f}" : "{:.3g}"),
                       value);
  };
  // Never an intercept that is only a rounding error.
  std::string text = spell(std::abs(fit.intercept) < 1e-6 ? 0 : fit.intercept);
  if (fit.slope > 0) text += fmt::format(" + {} · {}", spell(fit.slope), spell_growth(fit.term, variable));
  return fmt::format("{}; error {:.1f}%", text, 100 * *fit.error);
}

std::string exponent_text(const GrowthFit& fit) {
  if (!fit.exponent) return "";
  // Over a few sizes, a logarithm or a staircase passes for a small power, and that exponent would mislead.
  constexpr double small_power = 0.3;
  const double size = std::abs(*fit.exponent);
  const double margin = fit.exponent_margin.value_or(0.5);
  const bool may_be_slower = std::ranges::any_of(fit.candidates, [](const std::string& name) {
    return name == constant_growth || GrowthTerm::parse(name).n_power == 0;
  });
  const bool is_clear = size - margin > small_power || (margin < size / 4 && size > small_power / 2);
  if (may_be_slower || !is_clear) return "";
  if (!fit.exponent_margin) return fmt::format("{:.2f}", *fit.exponent);
  return fmt::format("{:.2f} ± {:.2f}", *fit.exponent, margin);
}

}  // namespace congest
