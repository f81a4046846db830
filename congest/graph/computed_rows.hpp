#pragma once

#include <tuple>

#include "congest/graph.hpp"
#include "congest/support/kernels.hpp"
#include "congest/support/mapped.hpp"

namespace congest {

/// Weights that follow from a few numbers at each end of an edge. Each kind of number has an array with an
/// entry for each node, and `fill(weights, ends...)` gets the `Ends` of each kind. It may also have a
/// `next_light(count, most, ends...)`.
template <class Fill, class... Numbers>
class ComputedRows final : public WeightRows {
 public:
  explicit ComputedRows(Fill fill, std::vector<Numbers>... numbers)
      : fill_(std::move(fill)), columns_(std::move(numbers)...) {}
  ComputedRows(const ComputedRows&) = delete;
  ComputedRows& operator=(const ComputedRows&) = delete;

  void fill(NodeId node, NodeId first, std::span<Weight> weights) const override {
    std::apply([&](auto... ends) { fill_(weights, ends...); }, ends_of(node, first));
  }

  std::pair<NodeId, NodeId> next_light(NodeId node, NodeId first, NodeId end, Weight most) const override {
    if constexpr (requires { &Fill::next_light; }) {
      const auto [from, to] = std::apply(
          [&](auto... ends) { return fill_.next_light(end - first, most, ends...); }, ends_of(node, first));
      return {first + from, first + to};
    } else {
      return WeightRows::next_light(node, first, end, most);
    }
  }

  std::unique_ptr<const WeightRows> with_columns(std::span<const NodeId> order) const override {
    auto ordered = std::apply(
        [&](const auto&... numbers) {
          return std::make_unique<ComputedRows>(fill_, in_order(numbers, order)...);
        },
        columns_);
    ordered->rows_ = rows_;
    return ordered;
  }

 private:
  std::tuple<Ends<Numbers>...> ends_of([[maybe_unused]] NodeId node, [[maybe_unused]] NodeId first) const {
    return [&]<std::size_t... Kind>(std::index_sequence<Kind...>) {
      return std::tuple(
          Ends<Numbers>{std::get<Kind>(*rows_)[node], std::get<Kind>(columns_).data() + first}...);
    }(std::index_sequence_for<Numbers...>());
  }

  template <class Number>
  static std::vector<Number> in_order(const std::vector<Number>& numbers, std::span<const NodeId> order) {
    return mapped(order, [&](NodeId node) { return numbers[node]; });
  }

  Fill fill_;
  std::tuple<std::vector<Numbers>...> columns_;
  const std::tuple<std::vector<Numbers>...>* rows_ = &columns_;
};

template <class Fill, class... Numbers>
std::shared_ptr<const WeightRows> computed_rows(Fill fill, std::vector<Numbers>... numbers) {
  return std::make_shared<ComputedRows<Fill, Numbers...>>(std::move(fill), std::move(numbers)...);
}

}  // namespace congest
