#include "congest/sweep/sweep_lists.hpp"

#include <fmt/format.h>

#include <set>

#include "congest/support/mapped.hpp"
#include "congest/support/platform/memory.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

/// Reading a parameter would drop the others.
Request with_value(Request request, const Setting& setting, std::string_view value) {
  Parameters earlier = std::exchange(request.params, {});
  setting.read(value, request);
  request.params.merge(earlier);
  return request;
}

std::vector<Request> combined(const std::vector<Request>& requests, const SweepList& list) {
  const Setting& setting = find_setting(list.setting);
  if (setting.role != Setting::Role::rule && setting.role != Setting::Role::variant)
    throw InputError(fmt::format("a sweep cannot vary {}", setting.name));
  if (list.values.empty()) throw InputError(fmt::format("the sweep's list for {} is empty", setting.name));
  const auto spelt =
      mapped(list.values, [&](const auto& value) { return setting.text(with_value({}, setting, value)); });
  require_distinct(setting.name, spelt);
  const double count = static_cast<double>(requests.size()) * static_cast<double>(spelt.size());
  require_memory(count * 3 * sizeof(SweepRow), fmt::format("a sweep of {:.0f} settings", count));
  std::vector<Request> all;
  for (const Request& request : requests) {
    for (const std::string& value : list.values) all.push_back(with_value(request, setting, value));
  }
  return all;
}

}  // namespace

bool takes_list(const Setting& setting) {
  return setting.role == Setting::Role::variant && setting.values.empty() &&
         (setting.form == Setting::Form::value || setting.form == Setting::Form::repeated);
}

std::vector<SweepList> parse_sweep_lists(const Setting& setting, std::string_view text) {
  const bool named = setting.form == Setting::Form::repeated;
  std::vector<SweepList> lists;
  std::string first_values;
  for (const std::string_view entry : named ? split(text, ' ') : std::vector{text}) {
    const std::string name(entry.substr(0, named ? entry.find('=') + 1 : 0));
    SweepList& list = lists.emplace_back(SweepList{setting.name});
    for (const std::string_view item : split(entry.substr(name.size()), ',')) {
      if (without_blanks(item).empty())
        throw InputError(fmt::format("the list '{}' has an empty item", text));
      with_value({}, setting, list.values.emplace_back(name + std::string(without_blanks(item))));
    }
    first_values += (first_values.empty() ? "" : " ") + list.values[0];
  }
  with_value({}, setting, first_values);  // This refuses a name that is given twice.
  return lists;
}

std::vector<Request> requests_of(const SweepPlan& plan, Model model) {
  std::vector<Request> requests{Request{plan.settings, plan.ids}};
  const SweepList bandwidths{"bandwidth", mapped(plan.bandwidths, &Bandwidth::text)};
  if (!plan.bandwidths.empty()) requests = combined(requests, bandwidths);
  for (const SweepList& list : plan.lists) requests = combined(requests, list);

  std::vector<Request> suited;
  std::set<std::vector<std::string>> seen;
  for (const Request& request : requests) {
    if (!seen.insert(flags_for(suited.emplace_back(request.suited_to(model)))).second) suited.pop_back();
  }
  return suited;
}

void require_distinct(std::string_view kind, const std::vector<std::string>& items) {
  std::set<std::string_view> seen;
  for (const std::string& item : items) {
    if (!seen.insert(item).second)
      throw InputError(fmt::format("the sweep lists the {} {} twice", kind, item));
  }
}

}  // namespace congest
