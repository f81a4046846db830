#pragma once

// Where a file draws its nodes. That changes no result, so whatever cannot be read is passed over.

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "congest/edge.hpp"

namespace congest::formats {

/// x and y, with y rising upwards.
using Position = std::array<double, 2>;
using PlacedNodes = std::vector<std::pair<NodeId, Position>>;

/// Which way y rises in a file.
enum class Rising { upwards, downwards };

std::optional<Position> position_of(std::string_view x, std::string_view y, Rising rising = Rising::upwards);

/// For a line that gives a node's number, counted from 1, and its coordinates.
void place_numbered(PlacedNodes& placed, std::string_view number, std::string_view x, std::string_view y);

/// The position of each id, or nothing if some node has none.
std::vector<Position> positions_by_id(const PlacedNodes& placed, NodeId nodes);

/// Finds a position among a node's attributes: x and y, longitude and latitude, or a pair named pos.
class Coordinates {
 public:
  /// `rising` applies to an attribute named y.
  void take(std::string_view name, std::string_view value, Rising rising);
  std::optional<Position> position() const;

 private:
  std::array<std::optional<double>, 2> drawn_;
  std::array<std::optional<double>, 2> on_earth_;
};

}  // namespace congest::formats
