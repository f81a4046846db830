#include "congest/engine/setting_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "congest/engine/faults/change_list.hpp"
#include "congest/error.hpp"
#include "congest/support/platform/file.hpp"
#include "congest/support/text.hpp"
#include "congest/support/unknown_name.hpp"

namespace congest {
namespace {

constexpr std::array<std::string_view, 3> model_names{"clique", "congest", "async"};

template <class Choice>
Choice choice_named(std::string_view kind, std::span<const std::string_view> names, std::string_view name) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) fail_unknown_name(kind, name, names);
  return static_cast<Choice>(found - names.begin());
}

/// Reads "k=3 c=-1".
Parameters parse_parameters(std::string_view text) {
  Parameters parameters;
  for (const std::string_view entry : split(text, ' ')) {
    const std::vector<std::string_view> sides = split(entry, '=');
    const auto value = sides.size() == 2 ? parse_as<std::int64_t>(sides[1]) : std::nullopt;
    const auto suits_name = [](char c) {
      return c == '_' || (c >= '0' && c <= '9') || (lower_letter(c) >= 'a' && lower_letter(c) <= 'z');
    };
    if (!value || sides[0].empty() || !std::ranges::all_of(sides[0], suits_name)) {
      throw InputError(fmt::format(
          "'{}' is not NAME=INTEGER, with a name of letters, digits and _, and a 64-bit integer", entry));
    }
    if (!parameters.emplace(sides[0], *value).second)
      throw InputError(fmt::format("the parameter {} is given twice", sides[0]));
  }
  return parameters;
}

template <class Value>
Value parse_value(const Setting& setting, std::string_view text) {
  if constexpr (std::is_enum_v<Value>) {
    return choice_named<Value>("--" + setting.name + " mode", setting.values, text);
  } else if constexpr (std::is_convertible_v<Bandwidth, Value>) {
    return Bandwidth::parse(text);
  } else if constexpr (std::is_same_v<Value, Parameters>) {
    return text.empty() ? Parameters() : parse_parameters(text);
  } else if constexpr (std::is_same_v<Value, std::string>) {
    return std::string(text);
  } else if constexpr (std::is_same_v<Value, bool>) {
    if (text != "true" && text != "false") throw InputError(fmt::format("'{}' is not true or false", text));
    return text == "true";
  } else if constexpr (std::is_same_v<Value, double>) {
    const auto value = parse_as<double>(text);
    if (!value || *value < 0 || *value > 1)
      throw InputError(fmt::format("'{}' is not a probability from 0 to 1", text));
    return std::abs(*value);  // -0 is the default too.
  } else {
    return parse_whole(text, setting.role == Setting::Role::limit ? 1 : 0);
  }
}

template <class Value>
std::string value_text(const Setting& setting, const Value& value) {
  if constexpr (std::is_enum_v<Value>) {
    return std::string(setting.values.at(static_cast<std::size_t>(value)));
  } else if constexpr (std::is_same_v<Value, Bandwidth>) {
    return value.text();
  } else if constexpr (std::is_same_v<Value, std::optional<Bandwidth>>) {
    return value ? value->text() : "";
  } else if constexpr (std::is_same_v<Value, Parameters>) {
    std::string entries;
    for (const auto& [name, number] : value)
      entries += fmt::format("{}{}={}", entries.empty() ? "" : " ", name, number);
    return entries;
  } else if constexpr (!std::is_same_v<Value, std::optional<std::uint64_t>>) {
    return fmt::format("{}", value);
  } else {
    return value ? std::to_string(*value) : "";
  }
}

template <auto Member>
constexpr Setting::Access stored_in{
    [](const Setting& setting, std::string_view text, Request& request) {
      request.*Member = parse_value<std::remove_cvref_t<decltype(request.*Member)>>(setting, text);
    },
    [](const Setting& setting, const Request& request) { return value_text(setting, request.*Member); },
    [](Request& request) { request.*Member = Request().*Member; }};

std::vector<Setting> make_setting_table() {
  using Role = Setting::Role;
  using Models = Setting::Models;
  using Form = Setting::Form;
  return {
      {.name = "seed",
       .access = stored_in<&Request::seed>,
       .placeholder = "N",
       .role = Role::graph,
       .commands = {"explore", "generate"},
       .label = "Seed",
       .help = "Seeds the graph and the delays ({})"},
      {.name = "bandwidth",
       .access = stored_in<&Request::bandwidth>,
       .placeholder = "B",
       .commands = {"sweep", "explore"},
       .label = "Bandwidth",
       .help = "Bits per link and round: 48, 4logn or unlimited (6 id_bits + weight_bits + 16)"},
      {.name = "ids",
       .access = stored_in<&Request::ids>,
       .values = {"given", "shuffled"},
       .role = Role::graph,
       .help = "The nodes' ids: given by the graph (default), or shuffled by the seed"},
      {.name = "overflow",
       .access = stored_in<&Request::overflow>,
       .values = {"error", "split"},
       .models = Models::lockstep,
       .default_suits_all = true,
       .label = "Over budget",
       .help = "When a link is over budget: error (default), or split the round"},
      {.name = "max-rounds",
       .access = stored_in<&Request::max_rounds>,
       .placeholder = "N",
       .role = Role::limit,
       .models = Models::lockstep,
       .help = "Give up after this many rounds"},
      {.name = "delay",
       .access = stored_in<&Request::delay>,
       .values = {"unit", "uniform", "weight"},
       .models = Models::async,
       .label = "Delays",
       .help = "Ticks per message: uniform in 1..100 (default), unit, or weight"},
      {.name = "links",
       .access = stored_in<&Request::links>,
       .values = {"fifo", "reorder", "paced"},
       .models = Models::async,
       .commands = {"sweep", "explore"},
       .label = "Links",
       .help = "fifo (default), reorder to let messages overtake, or paced for one budget a tick"},
      {.name = "wake",
       .access = stored_in<&Request::wake>,
       .values = {"all", "one", "random"},
       .models = Models::async,
       .commands = {"sweep", "explore"},
       .label = "Waking",
       .help = "Who wakes unprompted: all at once, one, or each at a random time ({})"},
      {.name = "max-messages",
       .access = stored_in<&Request::max_messages>,
       .placeholder = "N",
       .role = Role::limit,
       .models = Models::async,
       .commands = {"sweep", "explore"},
       .help = "Give up after this many messages"},
      {.name = "knowledge",
       .access = stored_in<&Request::knowledge>,
       .values = {"ids", "ports", "anonymous"},
       .role = Role::variant,
       .commands = {"sweep", "explore"},
       .label = "Knowledge",
       .help = "Nodes know their neighbours' ids (default), only ports, or are anonymous too"},
      {.name = "sends",
       .access = stored_in<&Request::sends>,
       .values = {"any", "broadcast"},
       .role = Role::variant,
       .models = Models::lockstep,
       .label = "Sends",
       .help = "any (default), or broadcast: the same on all of a node's links, or nothing"},
      {.name = "node-bandwidth",
       .access = stored_in<&Request::node_bandwidth>,
       .placeholder = "B",
       .role = Role::variant,
       .models = Models::lockstep,
       .label = "Node bandwidth",
       .help = "Bits that a node may send in a round, and that it may receive"},
      {.name = "param",
       .access = stored_in<&Request::params>,
       .placeholder = "NAME=INTEGER",
       .form = Form::repeated,
       .role = Role::variant,
       .commands = {"sweep", "explore"},
       .label = "Parameters",
       .help = "A parameter that every node can read. Give the flag once for each"},
      {.name = "changes",
       .access = stored_in<&Request::changes>,
       .placeholder = "FILE",
       .form = Form::file,
       .role = Role::variant,
       .commands = {"sweep", "explore"},
       .label = "Changes",
       .help = "Changes to the network, in a file or written out: \"quiet down 1 2; 900 crash 3\""},
      {.name = "random-changes",
       .access = stored_in<&Request::random_changes>,
       .placeholder = "N",
       .role = Role::variant,
       .commands = {"sweep", "explore"},
       .label = "Random changes",
       .help = "So many changes to the network, drawn from the seed"},
      {.name = "loss",
       .access = stored_in<&Request::loss>,
       .placeholder = "P",
       .role = Role::variant,
       .commands = {"sweep", "explore"},
       .label = "Loss",
       .help = "The probability that a message is lost ({})"},
      {.name = "reliable",
       .access = stored_in<&Request::reliable>,
       .form = Form::toggle,
       .role = Role::variant,
       .models = Models::async,
       .commands = {"sweep", "explore"},
       .label = "Reliable",
       .help = "Send each message again until it is acknowledged"},
      {.name = "synchronizer",
       .access = stored_in<&Request::synchronizer>,
       .values = {"none", "alpha"},
       .role = Role::variant,
       .models = Models::lockstep,
       .label = "Synchronizer",
       .help = "none (default), or alpha to run on the async model's network, with its settings"},
  };
}

const Setting& setting_of(Overflow /*type*/) { return find_setting("overflow"); }
const Setting& setting_of(Delay /*type*/) { return find_setting("delay"); }
const Setting& setting_of(Links /*type*/) { return find_setting("links"); }
const Setting& setting_of(Wake /*type*/) { return find_setting("wake"); }
const Setting& setting_of(IdOrder /*type*/) { return find_setting("ids"); }
const Setting& setting_of(Knows /*type*/) { return find_setting("knowledge"); }
const Setting& setting_of(Sends /*type*/) { return find_setting("sends"); }
const Setting& setting_of(Synchronizer /*type*/) { return find_setting("synchronizer"); }

std::string_view choice_name(auto value) {
  return setting_of(value).values.at(static_cast<std::size_t>(value));
}

}  // namespace

std::span<const Setting> setting_table() {
  static const std::vector<Setting> table = make_setting_table();
  return table;
}

const Setting& find_setting(std::string_view spelt) {
  const auto found = std::ranges::find(setting_table(), spelt, &Setting::keyword);
  if (found != setting_table().end()) return *found;
  return find_named("setting", setting_table(), spelt.substr(spelt.starts_with("--") ? 2 : 0));
}

std::string Setting::keyword() const {
  std::string spelt = form == Form::repeated ? name + 's' : name;
  std::ranges::replace(spelt, '-', '_');
  return spelt;
}

bool Setting::suits(Model model, const Settings& settings) const {
  if (model == Model::async) return models != Models::lockstep;
  return models != Models::async || settings.synchronizer != Synchronizer::none;
}

std::string Setting::read_argument(const std::string& given, Request& request) const {
  std::error_code ignored;
  const bool is_list = given.find_first_of(" \t\n") != std::string::npos && looks_like_changes(given);
  if (form != Form::file || given.empty() || (is_list && !std::filesystem::exists(given, ignored))) {
    read(given, request);
    return "";
  }
  File file = File::open_to_read(given);
  std::string content;
  std::array<char, 4096> block{};
  while (const std::size_t count = file.read(block)) content.append(block.data(), count);
  read(content.ends_with('\n') ? content : content + '\n', request);
  return given;
}

bool Setting::is_taken_by(std::string_view command) const {
  return command == "run" || command == "compare" || std::ranges::count(commands, command) > 0;
}

Request Request::suited_to(Model model) const {
  Request suited = *this;
  for (const Setting& setting : setting_table()) {
    if (!setting.suits(model, *this)) setting.access.reset(suited);
  }
  return suited;
}

void require_suited(std::span<const std::string> spelt, std::span<const Algorithm> algorithms,
                    const Settings& settings) {
  for (const std::string& name : spelt) {
    const Setting& setting = find_setting(name);
    const auto suits = [&](const Algorithm& algorithm) { return setting.suits(algorithm.model, settings); };
    if (setting.default_suits_all || std::ranges::any_of(algorithms, suits)) continue;
    throw InputError(fmt::format("{} does not apply to {}, which runs in the {} model", name,
                                 algorithms[0].name, name_of(algorithms[0].model)));
  }
}

std::vector<std::string> flags_for(const Request& request, const Request& usual) {
  std::vector<std::string> words;
  for (const Setting& setting : setting_table()) {
    if (setting.text(request) == setting.text(usual)) continue;
    words.push_back("--" + setting.name);
    if (setting.form != Setting::Form::toggle) words.push_back(setting.text(request));
  }
  return words;
}

std::string_view name_of(Model value) { return model_names.at(static_cast<std::size_t>(value)); }
std::string_view name_of(Overflow value) { return choice_name(value); }
std::string_view name_of(Delay value) { return choice_name(value); }
std::string_view name_of(Links value) { return choice_name(value); }
std::string_view name_of(Wake value) { return choice_name(value); }
std::string_view name_of(IdOrder value) { return choice_name(value); }
std::string_view name_of(Knows value) { return choice_name(value); }
std::string_view name_of(Sends value) { return choice_name(value); }
std::string_view name_of(Synchronizer value) { return choice_name(value); }

template <class Choice>
Choice parse_choice(std::string_view name) {
  if constexpr (std::is_same_v<Choice, Model>) {
    return choice_named<Model>("model", model_names, name);
  } else {
    return parse_value<Choice>(setting_of(Choice{}), name);
  }
}

template Model parse_choice(std::string_view);
template Overflow parse_choice(std::string_view);
template Delay parse_choice(std::string_view);
template Links parse_choice(std::string_view);
template Wake parse_choice(std::string_view);
template IdOrder parse_choice(std::string_view);
template Knows parse_choice(std::string_view);
template Sends parse_choice(std::string_view);
template Synchronizer parse_choice(std::string_view);

}  // namespace congest
