#pragma once

#include <functional>

#include "congest/graph.hpp"

namespace congest::formats {

/// Collects the attributes of nodes. One whose values are all integers, or true and false, becomes an input.
class InputSet {
 public:
  /// A later value replaces an earlier one.
  void add(NodeId token, std::string_view name, std::string_view value);
  Graph attach_to(const Graph& graph, const std::function<NodeId(NodeId token)>& id_of) const;

 private:
  NodeInputs by_token_;
  decltype(GraphOrigin::other_attributes) others_;
};

}  // namespace congest::formats
