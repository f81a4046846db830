#pragma once

#include <functional>
#include <variant>

#include "congest/formats.hpp"

namespace congest {

using MatrixCell = std::variant<std::int64_t, std::uint64_t, double>;

/// Makes a graph of a square weight matrix, under the rules for a matrix in a file: infinity and NaN mean no
/// edge, and so does 0 unless `options.no_edge` says otherwise. A double stands for its shortest decimal
/// form.
LoadedGraph graph_from_cells(std::size_t rows, std::size_t columns,
                             const std::function<MatrixCell(NodeId row, NodeId column)>& cell,
                             const ReadOptions& options = {});

/// The same for a dense Eigen matrix, array or expression.
template <class Matrix>
LoadedGraph graph_from_matrix(const Matrix& matrix, const ReadOptions& options = {}) {
  using Scalar = typename Matrix::Scalar;
  using Whole = std::conditional_t<std::is_signed_v<Scalar>, std::int64_t, std::uint64_t>;
  using Cell = std::conditional_t<std::is_integral_v<Scalar>, Whole, double>;
  const auto& cells = matrix.eval();
  return graph_from_cells(
      cells.rows(), cells.cols(), [&](NodeId row, NodeId column) { return Cell{cells(row, column)}; },
      options);
}

}  // namespace congest
