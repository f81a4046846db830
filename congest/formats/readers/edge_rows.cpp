#include "congest/formats/readers/edge_rows.hpp"

#include <map>

#include "congest/formats/build/attributes.hpp"

namespace congest::formats {
namespace {

bool is_weight_cell(std::string_view cell) { return is_number(cell) || cell.starts_with('{'); }

bool has_weight_cell(const Row& row) {
  return std::any_of(row.cells.begin(), row.cells.end(), is_weight_cell);
}

std::size_t usual_width(Rows rows) {
  std::map<std::size_t, std::size_t> tally;
  for (const Row& row : rows) ++tally[row.width()];
  std::size_t usual = 0;
  std::size_t most = 0;
  for (const auto& [width, count] : tally) {
    if (count >= most && (width >= 2 || usual == 0)) usual = width, most = width >= 2 ? count : 0;
  }
  return usual;
}

bool is_count_row(const Row& row) {
  return row.width() <= 2 && all_digits(row[0]) && (row.width() == 1 || all_digits(row[1]));
}

bool names_later_node(const Row& row, Rows later) {
  return std::any_of(later.begin(), later.end(), [&](const Row& other) {
    return other.width() >= 2 && other.cells != row.cells &&
           (other[0] == row[0] || other[1] == row[0] || other[0] == row[1] || other[1] == row[1]);
  });
}

/// Whether a row above the first sure edge is one too, if perhaps a faulty one, and not a title or a header.
bool could_be_edge(const Row& row, Rows later, std::size_t width) {
  if (row.width() < 2) return false;
  const auto numbered = [](const Row& other) { return is_number(other[0]) && is_number(other[1]); };
  if (later.empty() || numbered(row)) return true;
  const bool weighted = most_rows(later, [](const Row& other) { return is_weight_cell(other[2]); });
  // The number in a title such as "Table 2" is not node 2.
  const bool odd_one_out = !is_number(row[0]) && std::all_of(later.begin(), later.end(), numbered);
  if (row.width() <= width && !odd_one_out && names_later_node(row, later)) return true;
  if (weighted) {
    const bool faulty =
        is_nan_word(row[2]) || is_infinity_word(row[2]) || (!row[2].empty() && is_digit(row[2][0]));
    return row.width() == width && (is_weight_cell(row[2]) || faulty);
  }
  return row.width() == width && (has_weight_cell(row) || !most_rows(later, has_weight_cell));
}

/// A header in the comment right above the data, where NumPy and SNAP put it.
std::optional<Row> commented_header(const Table& table, Place start, std::size_t width) {
  const std::string_view above = trimmed({table.text().data(), start});
  std::string_view line = trimmed(above.substr(above.rfind('\n') + 1));
  if (!line.starts_with('#') && !line.starts_with('%')) return std::nullopt;
  line.remove_prefix(1);
  if (line.find_first_of("\"'([{") != line.npos) return std::nullopt;
  Row row;
  RowReader reader(table.source(), line, table.dialect());
  if (!reader.next(row) || row.width() != width || has_weight_cell(row) || !named_ends(table.source(), row))
    return std::nullopt;
  return row;
}

/// Whether the row is a header such as "V1,V2", "node1,node2" or "0,1,2", unlike the rows below it.
bool has_default_names(const Row& row, Rows later) {
  if (is_numbered_header(row))
    return row[0].empty() || (is_mostly(later, 0, CellKind::word) && is_mostly(later, 1, CellKind::word));
  const std::vector<SidePair> pairs = side_pairs(row);
  if (pairs.empty() || has_weight_cell(row) || later.empty() || names_later_node(row, later)) return false;
  const ColumnPair columns = pairs.front().columns;
  const std::string& subject = pairs.front().subject;
  const auto is_named_alike = [&](const Row& other) {
    return other.cells != row.cells && (squeezed(other[columns.first]).starts_with(subject) ||
                                        squeezed(other[columns.second]).starts_with(subject));
  };
  return (subject.size() > 3 || row[columns.first].ends_with('1')) &&
         std::ranges::none_of(later, is_named_alike);
}

/// pandas heads a column without a name 0, as it does the values of a stacked matrix.
bool heads_stacked_rows(const Source& source, const Row& row, Rows later) {
  if (row.width() < 3 || row[row.width() - 1] != "0" || later.empty()) return false;
  if (row[0].empty()) return !later[0][0].empty() && !is_number(row[1]);
  return row[0].size() > 1 && !names_later_node(row, later) &&
         (named_ends(source, row) || row[0] == "level_0");
}

}  // namespace

bool is_numbered_header(const Row& row) {
  const std::size_t corner = row[0].empty() ? 1 : 0;
  for (std::size_t at = corner; at < row.width(); ++at) {
    if (row[at] != std::to_string(at - corner)) return false;
  }
  return row.width() >= corner + 2;
}

bool is_edge_header(const Source& source, const Row& row) {
  if (row.width() < 2 || has_weight_cell(row)) return false;
  return named_ends(source, row) ||
         (row.width() >= 3 && std::any_of(row.cells.begin(), row.cells.end(), [&](auto cell) {
            return cell.size() > 1 && weight_rank(source, cell);
          }));
}

EdgeRows::EdgeRows(const Table& table, bool counted) : width(usual_width(table.sample())), table_(table) {
  Source& source = table.source();
  const Rows sample = table.sample();
  const Rows below = sample.subspan(find_first_edge(counted));
  if (!header && !titles.empty() && !below.empty() && !has_weight_cell(*titles.back())) {
    const Row& last = *titles.back();
    const bool reads_as_header = table.dialect().separator != ' ' || is_edge_header(source, last) ||
                                 same_word(last[2], "w") || *last.place == '"';
    const bool fits = last.width() == width || last.cells.size() == width;
    if (reads_as_header && (fits || heads_named_rows(last, below))) {
      header = last;
      titles.pop_back();
    }
  }
  if (below.empty() && count_rows.empty()) {
    source.fail(sample.back().place,
                header ? "there are no edges below the header" : "this is not a graph in any known format");
  }
  if (below.empty() && !table.sample_is_whole())
    source.fail(sample.back().place, "no edge has come by this line");
  table.notice_titles(titles);
  start = below.empty() ? source.end() + 1 : below.front().place;
  if (below.empty()) return;
  if (!header) header = commented_header(table, start, width);
  if (header && heads_named_rows(*header, below)) {
    header->cells.insert(header->cells.begin(), "");
    source.notice("The header is one cell short, so the first column was taken as the names of the rows.");
  }
  constexpr std::size_t most_edges = 4096;
  reader_.emplace(table.rows_from(start));
  for (Row row; edges.size() < most_edges && reader_->next(row);) {
    if (row.width() > 0) edges.push_back(row);
  }
  is_whole = edges.size() < most_edges;
}

/// R and pandas print a name before each row, and nothing above those names.
bool EdgeRows::heads_named_rows(const Row& row, Rows later) const {
  if (later.empty() || row.cells.size() + 1 != width || row.width() < 2) return false;
  if (is_blank(later, 0) || table_.source().options().ends == "2,3") return true;
  if (!has_no_repeats(later, 0)) return false;
  if (*later[0].place == '"') return true;
  // Otherwise the header may lack the last cell, or a decimal comma may have split it.
  const bool ends_follow = share_a_name(later, 1, 2) || is_mostly(later, 2, CellKind::word);
  const bool is_apart = !share_a_name(later, 0, 1);
  if (table_.dialect().separator == ',') {
    const bool has_loop = std::ranges::any_of(later, [](const Row& other) { return other[0] == other[1]; });
    return later.size() > 2 && counts_rows(later, 0) &&
           (ends_follow || has_loop || (is_apart && later[0][0] == "0"));
  }
  // Sorting a table shuffles the numbers of its rows.
  const auto is_row_number = [&](const Row& other) {
    return whole_number(other[0]).value_or(SIZE_MAX) < later.size();
  };
  return ends_follow ||
         (width > 3 && (is_apart || counts_rows(later, 0) || std::ranges::all_of(later, is_row_number)));
}

/// A title block may hold anything, even rows that pass for edges, so a header with known names overrules it.
bool EdgeRows::is_sure_header(const Row& row, Rows later) const {
  const Source& source = table_.source();
  const bool is_first = &row == table_.sample().data();
  const bool is_spaced = table_.dialect().separator == ' ';
  if (ends_by_name(source)) return named_ends(source, row).has_value();
  if (is_first && is_numbered_header(row) && heads_named_rows(row, later) &&
      (row.width() > 2 || counts_rows(later, 0)))
    return true;
  if (is_first && heads_stacked_rows(source, row, later)) return true;
  if (table_.is_underlined(row) && row.width() == width && (is_first || !has_weight_cell(row)) &&
      !later.empty() && !table_.is_underlined(later[0]))
    return true;
  if (is_first && has_default_names(row, later)) return row.width() == width || heads_named_rows(row, later);
  if (row.width() < 2 || has_weight_cell(row) || !named_ends(source, row)) return false;
  if (heads_named_rows(row, later)) return !names_later_node(row, later);
  if (is_first && row.width() > 2) return !is_spaced || row.width() == width;
  return row.width() >= width && !names_later_node(row, later) && (!is_spaced || row.width() == width) &&
         (is_first || row.width() > 2 || most_rows(later, has_weight_cell) || same_word(row[0], "source"));
}

std::size_t EdgeRows::find_first_edge(bool counted) {
  const Rows sample = table_.sample();
  std::size_t sure = 0;
  while (sure < sample.size() && !is_sure_header(sample[sure], sample.subspan(sure + 1))) ++sure;
  for (std::size_t at = 0; at < sample.size(); ++at) {
    const Row& row = sample[at];
    const bool above_header = sure < sample.size() && at < sure;
    if (at == sure) {
      header = row;
      return at + 1;
    }
    if (is_count_row(row) && count_rows.size() < 2 &&
        (row.width() == 1 || (count_rows.empty() && (width > 2 || counted || above_header)))) {
      if (!whole_number(row[0])) table_.source().node_count(row.place, row[0]);  // Too large for any graph.
      count_rows.push_back(&row);
      continue;
    }
    const bool lacks_last_cell = !titles.empty() && titles.back()->width() == width && width > 2 &&
                                 row.cells.size() == width && row.width() + 1 == width;
    if ((lacks_last_cell || could_be_edge(row, sample.subspan(at + 1), width)) &&
        (!above_header || row.width() == sample[sure].width())) {
      if (!above_header) return at;
      if (has_weight_cell(row) || names_later_node(row, sample.subspan(at + 1)))
        table_.source().fail(sample[sure].place, "there is a header below the first edges");
    }
    titles.push_back(&row);
  }
  return sample.size();
}

}  // namespace congest::formats
