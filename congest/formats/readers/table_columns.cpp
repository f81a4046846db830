#include "congest/formats/readers/table_columns.hpp"

#include <cmath>

#include "congest/formats/text/number.hpp"
#include "congest/support/mapped.hpp"

namespace congest::formats {

CellKind kind_of(std::string_view cell) {
  if (all_digits(cell) || plain_whole_number(cell)) return CellKind::whole;
  if (is_number(cell)) return CellKind::fraction;
  const auto has = [&](std::string_view part) { return cell.find(part) != cell.npos; };
  if (cell.empty() || has("://")) return CellKind::word;
  const auto has_any = [&](std::string_view marks) { return cell.find_first_of(marks) != cell.npos; };
  // Among words, as in "Heat (1995)" and "Paris, Texas", brackets and commas are ordinary.
  const bool is_phrase =
      has(" ") && has("(") == has(")") && has("[") == has("]") && cell.find_first_of("([") != 0;
  const bool is_arrow = cell.find_first_not_of("-~\u2013\u2014\u2192\u2194") == cell.npos || has("--");
  return is_arrow || has_any(":;=<>|{}") || (has_any(",()[]") && !is_phrase) ? CellKind::syntax
                                                                             : CellKind::word;
}

std::string shape_of(std::string_view name) {
  std::string shape;
  for (const char c : name) {
    if (is_letter(c) && name.size() <= 3) {
      shape += c == lower_letter(c) ? 'a' : 'A';
    } else if (!is_digit(c) || !shape.ends_with('0')) {
      shape += is_digit(c) ? '0' : c;
    }
  }
  return shape;
}

bool has_leftover_syntax(std::string_view name) {
  int depth = 0;
  for (const char c : name) depth += (c == '(' || c == '[' || c == '{') - (c == ')' || c == ']' || c == '}');
  return depth != 0 || name.ends_with(',') || name.ends_with(';') ||
         (name.size() > 1 && name.find_first_not_of("-=.") == name.npos);
}

bool is_mostly(Rows rows, std::size_t column, CellKind kind) {
  return most_rows(rows,
                   [&](const Row& row) { return !row[column].empty() && kind_of(row[column]) == kind; });
}

bool is_blank(Rows rows, std::size_t column) {
  return std::ranges::all_of(rows, [&](const Row& row) { return row[column].empty(); });
}

bool counts_rows(Rows rows, std::size_t column) {
  if (rows.empty()) return false;
  std::uint64_t next = plain_whole_number(rows[0][column]) == "0" ? 0 : 1;
  return std::ranges::all_of(
      rows, [&](const Row& row) { return plain_whole_number(row[column]) == std::to_string(next++); });
}

std::vector<std::string> names_in(Rows rows, std::size_t column) {
  auto names = mapped(rows, [&](const Row& row) { return usual_spelling(row[column]); });
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

bool has_no_repeats(Rows rows, std::size_t column) { return names_in(rows, column).size() == rows.size(); }

bool share_a_name(const std::vector<std::string>& first, const std::vector<std::string>& second) {
  return std::ranges::any_of(first, [&](const std::string& name) {
    return !name.empty() && std::ranges::binary_search(second, name);
  });
}

bool share_a_name(Rows rows, std::size_t first, std::size_t second) {
  return share_a_name(names_in(rows, first), names_in(rows, second));
}

bool ends_in_sums(std::size_t lines, std::size_t length, const CellAt& cell) {
  const auto amount = [&](std::size_t line, std::size_t at) {
    const std::string_view text = cell(line, at);
    return parse_number(text, text.find(',') == text.npos ? '.' : ',').value_or(Number{}).to_double();
  };
  bool any = false;
  for (std::size_t line = 0; line < lines; ++line) {
    double sum = 0;
    for (std::size_t at = 0; at + 1 < length; ++at) sum += amount(line, at);
    if (std::fabs(amount(line, length - 1) - sum) > 1e-6 * std::fabs(sum)) return false;
    any = any || sum != 0;
  }
  return any && length > 2;
}

}  // namespace congest::formats
