#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "congest/report/text_table.hpp"
#include "congest/support/mapped.hpp"
#include "congest/support/text.hpp"
#include "congest/sweep/sweep_groups.hpp"

namespace congest {
namespace {

/// Digits that the interval makes meaningless are left out.
std::string mean_and_margin(const std::optional<SampleMean>& sample) {
  if (!sample) return "-";
  const double margin = sample->margin.value_or(0);
  const auto spell = [&](double value) {
    if (margin >= 10 || margin == 0) return format_figure(std::round(value));
    const auto tenths = static_cast<std::uint64_t>(std::round(value * 10));
    return fmt::format("{}.{}", with_commas(tenths / 10), tenths % 10);
  };
  return spell(sample->mean) + (sample->margin ? " ± " + spell(margin) : "");
}

std::string heading_of(const RowKey& key) {
  std::string heading = key.name;
  if (key.is_parameter) return heading;
  std::ranges::replace(heading, '_', ' ');
  heading[0] = static_cast<char>(heading[0] - 'a' + 'A');
  return heading;
}

KeyList summary_measures(const RowGroup& rows) {
  KeyList measures;
  for (const std::string_view name : {"rounds", "rounds_until_halt", "lower_bound_rounds", "time", "messages",
                                      "bits", "broadcast_bits", "max_node_bits", "cut_bits"}) {
    if (name == "rounds_until_halt" && std::ranges::none_of(rows, &SweepRow::ends_in_silence)) continue;
    if (key_mean(rows, column_key(name))) measures.push_back(column_key(name));
  }
  return measures;
}

}  // namespace

std::string to_text(const std::vector<SweepRow>& rows) {
  const RowGroup all = all_rows(rows);
  KeyList settings = setting_keys(all);
  std::erase_if(settings, [&](const RowKey& key) {
    return key.name != "algorithm" && key.name != "graph" && key.name != "nodes" && !key_varies(all, key);
  });
  const KeyList measures = summary_measures(all);
  const bool has_rates = std::ranges::any_of(
      rows, [](const SweepRow& row) { return is_trial(row) && (row.monte_carlo || !row.succeeded()); });

  std::vector<std::string> cells = mapped(settings, heading_of);
  cells.emplace_back("Runs");
  if (has_rates) cells.emplace_back("Failures");
  for (const RowKey& key : measures) cells.push_back(heading_of(key));
  TextTable table("ll" + std::string(cells.size() - 2, 'r'));
  table.add(cells);

  bool has_intervals = false;
  for (const RowGroup& group : group_rows(all, setting_keys(all))) {
    cells.clear();
    for (const RowKey& key : settings) {
      const std::string cell = key.name == "nodes" ? with_commas(group[0]->nodes) : key.text(*group[0]);
      cells.push_back(cell.empty() ? "-" : printable(cell));
    }
    const std::size_t good = std::ranges::count_if(group, &SweepRow::succeeded);
    has_intervals |= good > 1;
    cells.push_back(with_commas(good) + (good < group.size() ? " of " + with_commas(group.size()) : ""));
    if (const auto rate = failure_rate(group); has_rates) cells.push_back(rate ? percentages(*rate) : "-");
    for (const RowKey& key : measures) cells.push_back(mean_and_margin(key_mean(group, key)));
    table.add(cells);
  }
  std::string text = table.text();
  if (has_intervals || has_rates) text += '\n';
  if (has_intervals) text += "Means over the runs that succeeded, ± their 95% intervals.\n";
  if (has_rates) text += "Each rate of failures has its 95% interval in brackets.\n";
  if (const auto first = std::ranges::find_if(rows, &SweepRow::skipped); first != rows.end()) {
    text += fmt::format("\nSkipped {}. The first is marked \"{}\"\n",
                        counted(std::ranges::count_if(rows, &SweepRow::skipped), "run"), first->error);
  }
  text.pop_back();
  return text;
}

}  // namespace congest
