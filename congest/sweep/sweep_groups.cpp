#include "congest/sweep/sweep_groups.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "congest/support/mapped.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

Parameters parameters_of(const SweepRow& row) {
  static const Setting& setting = find_setting("param");
  Request request;
  if (const auto cell = row.settings.find(setting.keyword()); cell != row.settings.end())
    setting.read(cell->second, request);
  return std::move(request.params);
}

void add_parameter_keys(const RowGroup& rows, KeyList& keys) {
  std::set<std::string> names;
  for (const SweepRow* row : rows) {
    for (const auto& entry : parameters_of(*row)) names.insert(entry.first);
  }
  for (const std::string& name : names) {
    const auto text = [name](const SweepRow& row) {
      const Parameters parameters = parameters_of(row);
      return parameters.contains(name) ? std::to_string(parameters.at(name)) : "";
    };
    const bool is_taken = std::ranges::count(sweep_columns(), name, &SweepColumn::name) > 0;
    keys.push_back({is_taken ? "param_" + name : name, text, true});
  }
}

}  // namespace

std::optional<double> RowKey::number(const SweepRow& row) const { return parse_as<double>(text(row)); }

RowGroup all_rows(const std::vector<SweepRow>& rows) {
  return mapped(rows, [](const SweepRow& row) { return &row; });
}

RowKey column_key(std::string_view name) {
  const SweepColumn& column = sweep_column(name);
  return {column.name, [&column](const SweepRow& row) { return column.text(row); }};
}

KeyList setting_keys(const RowGroup& rows) {
  // A degree such as n^0.5 is one setting, whatever it comes to at each size.
  const auto degree = [number = column_key("degree").text](const SweepRow& row) {
    return row.degree_term.empty() ? number(row) : row.degree_term;
  };
  KeyList keys{column_key("algorithm"), column_key("graph"), {"degree", degree}};
  for (const char* name : {"bandwidth", "overflow", "delay", "links", "wake", "cut", "ids"})
    keys.push_back(column_key(name));
  for (const SweepColumn& column : sweep_columns()) {
    if (column.name == "params") {
      add_parameter_keys(rows, keys);
    } else if (std::ranges::any_of(
                   rows, [&](const SweepRow* row) { return row->settings.contains(column.name); })) {
      keys.push_back(column_key(column.name));
    }
  }
  keys.push_back(column_key("nodes"));
  return keys;
}

std::vector<RowGroup> group_rows(const RowGroup& rows, const KeyList& keys) {
  std::vector<RowGroup> groups;
  std::map<std::string, std::size_t> places;
  for (const SweepRow* row : rows) {
    std::string cells;
    for (const RowKey& key : keys) cells += key.text(*row) + '\0';
    const auto [place, is_new] = places.try_emplace(cells, groups.size());
    if (is_new) groups.emplace_back();
    groups[place->second].push_back(row);
  }
  return groups;
}

bool key_varies(const RowGroup& rows, const RowKey& key) {
  std::string first;
  for (const SweepRow* row : rows) {
    const std::string cell = key.text(*row);
    if (first.empty()) first = cell;
    if (!cell.empty() && cell != first) return true;
  }
  return false;
}

std::optional<SampleMean> key_mean(const RowGroup& rows, const RowKey& key) {
  std::vector<double> values;
  for (const SweepRow* row : rows) {
    const std::optional<double> value = key.number(*row);
    if (value && row->succeeded()) values.push_back(*value);
  }
  if (values.empty()) return std::nullopt;
  return sample_mean(values);
}

bool is_trial(const SweepRow& row) {
  return row.status != ExitCode::bad_input && row.status != ExitCode::resource_limit;
}

std::optional<Share> failure_rate(const RowGroup& rows) {
  const std::size_t trials = std::ranges::count_if(rows, [](const SweepRow* row) { return is_trial(*row); });
  if (trials == 0) return std::nullopt;
  return sample_share(trials - std::ranges::count_if(rows, &SweepRow::succeeded), trials);
}

}  // namespace congest
