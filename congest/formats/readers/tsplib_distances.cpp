// The distance functions of Reinelt, "TSPLIB 95", section 2.

#include "congest/formats/readers/tsplib_distances.hpp"

#include <algorithm>
#include <cmath>

#include "congest/graph/computed_rows.hpp"
#include "congest/portable_math.hpp"

namespace congest::formats {
namespace {

// NOLINTNEXTLINE(bugprone-incorrect-roundings): TSPLIB defines its rounding by this expression.
Weight nearest_integer(double length) { return static_cast<Weight>(length + 0.5); }

Weight rounded_up(double length) {
  const auto whole = static_cast<Weight>(length);
  return whole + (static_cast<double>(whole) < length ? 1 : 0);
}

Graph graph_of(const std::shared_ptr<const WeightRows>& rows, WeightRange range, NodeList nodes) {
  return Graph::complete(nodes.count, rows, range,
                         {.labels = std::move(nodes.labels), .positions = std::move(nodes.positions)});
}

Weight euclidean(double x, double y, double z) { return nearest_integer(std::sqrt(x * x + y * y + z * z)); }
Weight ceiling(double x, double y, double) { return rounded_up(std::sqrt(x * x + y * y)); }
Weight pseudo_euclidean(double x, double y, double) { return rounded_up(std::sqrt((x * x + y * y) / 10)); }
Weight manhattan(double x, double y, double z) { return nearest_integer(x + y + z); }
Weight maximum(double x, double y, double z) { return nearest_integer(std::max(x, std::max(y, z))); }

/// Weights that depend only on how far apart two points are along each axis, and grow with each.
template <Weight (*Distance)(double, double, double)>
Graph axis_graph(const std::vector<Point>& points, NodeList nodes) {
  std::array<std::vector<double>, 3> axes;
  Point extent{};
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    for (const Point& point : points) axes[axis].push_back(point[axis]);
    extent[axis] = std::ranges::max(axes[axis]) - std::ranges::min(axes[axis]);
  }
  // No two points are further apart than the corners of their bounding box.
  const Weight longest = Distance(extent[0], extent[1], extent[2]);
  const bool has_kernel = Distance == euclidean && extent[2] == 0 && longest < Weight{1} << 51;
  const auto fill = [=](std::span<Weight> weights, Ends<double> x, Ends<double> y, Ends<double> z) {
    if (has_kernel) return kernels().distances(x, y, 0.5, 0, weights);
    for (std::size_t i = 0; i < weights.size(); ++i)
      weights[i] = Distance(std::fabs(x.others[i] - x.own), std::fabs(y.others[i] - y.own),
                            std::fabs(z.others[i] - z.own));
  };
  return graph_of(computed_rows(fill, std::move(axes[0]), std::move(axes[1]), std::move(axes[2])),
                  {0, longest}, std::move(nodes));
}

/// The published optima rest on this short pi, and on degrees that are cut off, not rounded.
double radians(double coordinate) {
  const double degrees = std::trunc(coordinate);
  return 3.141592 * (degrees + 5 * (coordinate - degrees) / 3) / 180;
}

Weight kilometres(double cosine) {
  return static_cast<Weight>(6378.388 * portable::acos(std::clamp(cosine, -1.0, 1.0)) + 1);
}

/// Kilometres on an ideal sphere, between places given as degrees and minutes, DDD.MM.
Graph geographic_graph(const std::vector<Point>& points, NodeList nodes) {
  std::vector<double> latitudes;
  std::vector<double> longitudes;
  for (const Point& point : points) {
    latitudes.push_back(radians(point[0]));
    longitudes.push_back(radians(point[1]));
  }
  const auto fill = [](std::span<Weight> weights, Ends<double> latitude, Ends<double> longitude) {
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const double q1 = portable::cos(std::fabs(longitude.own - longitude.others[i]));
      const double q2 = portable::cos(std::fabs(latitude.own - latitude.others[i]));
      const double q3 = portable::cos(latitude.own + latitude.others[i]);
      weights[i] = kilometres(0.5 * ((1 + q1) * q2 - (1 - q1) * q3));
    }
  };
  return graph_of(computed_rows(fill, std::move(latitudes), std::move(longitudes)),
                  {kilometres(1), kilometres(-1)}, std::move(nodes));
}

constexpr std::array distance_types{
    DistanceType{"EUC_2D", 2, axis_graph<euclidean>}, DistanceType{"EUC_3D", 3, axis_graph<euclidean>},
    DistanceType{"MAN_2D", 2, axis_graph<manhattan>}, DistanceType{"MAN_3D", 3, axis_graph<manhattan>},
    DistanceType{"MAX_2D", 2, axis_graph<maximum>},   DistanceType{"MAX_3D", 3, axis_graph<maximum>},
    DistanceType{"CEIL_2D", 2, axis_graph<ceiling>},  DistanceType{"ATT", 2, axis_graph<pseudo_euclidean>},
    DistanceType{"GEO", 2, geographic_graph},
};

}  // namespace

const DistanceType* find_distance_type(std::string_view name) {
  for (const DistanceType& type : distance_types) {
    if (same_word(type.name, name)) return &type;
  }
  return nullptr;
}

}  // namespace congest::formats
