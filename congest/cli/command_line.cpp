#include <fmt/format.h>

#include "congest/cli.hpp"
#include "congest/cli/command.hpp"
#include "congest/cli/console.hpp"
#include "congest/cli/options.hpp"
#include "congest/report/text_table.hpp"
#include "congest/support/failure.hpp"
#include "congest/support/json_writer.hpp"
#include "congest/support/platform/process.hpp"
#include "congest/support/unknown_name.hpp"
#include "congest/support/version.hpp"

namespace congest {
namespace {

using Commands = std::vector<std::unique_ptr<Command>>;

/// In the order of `--help`. The first is the default.
Commands all_commands() {
  Commands commands;
  for (const auto make : {make_run_command, make_compare_command, make_explore_command,
#ifndef __EMSCRIPTEN__  // An audit needs processes, so a browser is spared its code.
                          make_audit_command,
#endif
                          make_sweep_command, make_plot_command, make_mark_command, make_list_command,
                          make_describe_command, make_generate_command}) {
    commands.push_back(make());
  }
  return commands;
}

std::string example_lines(const std::string& program, const std::vector<std::string>& examples) {
  std::string text = "Examples:";
  for (const std::string& example : examples) text += fmt::format("\n  {} {}", program, example);
  return text;
}

std::string overview(const std::string& program, const Commands& commands) {
  TextTable table("ll");
  for (const auto& command : commands) table.add({command->help().name, command->help().summary});
  return fmt::format(
      "Simulates distributed algorithms, and counts every bit that crosses a link.\n\n"
      "Commands (`{0} COMMAND --help` explains each; `{0} --version` gives the version):\n{1}\n"
      "Exit status:\n  0  verified\n  1  wrong result, stall, broken bound or failed audit\n  2  bad usage "
      "or input\n"
      "  3  the algorithm broke the model\n  4  past a resource limit\n\n"
      "With no command it means `run`.\n",
      program, table.text("  "));
}

Command& find_command(const Commands& commands, const std::string& name, const Invocation& invocation) {
  std::vector<std::string> names;
  for (const auto& command : commands) {
    if (names.emplace_back(command->help().name) == name) return *command;
  }
  if (std::ranges::count(invocation.catalogue, name, &Algorithm::name) > 0)
    throw InputError(fmt::format("unknown command '{0}'. To run that algorithm, give --algo {0}", name));
  fail_unknown_name("command", name, std::vector<std::string_view>(names.begin(), names.end()),
                    std::vector<Synonym>{{"simulate", "run"},
                                         {"algorithms", "list"},
                                         {"info", "describe"},
                                         {"show", "describe"},
                                         {"convert", "generate"},
                                         {"verify", "audit"},
                                         {"check", "audit"},
                                         {"grade", "mark"}});
}

[[noreturn]] void fail_extra_argument(const std::string& word, const std::vector<std::string>& names) {
  if (!word.starts_with('-')) throw InputError(fmt::format("unexpected argument '{}'", word));
  const std::string flag = word.substr(0, word.find('='));
  // clang-format off
  const std::vector<Synonym> synonyms{
      {"budget", "--bandwidth"},  {"bits", "--bandwidth"},  {"capacity", "--bandwidth"},
      {"nodes", "--n"},           {"size", "--n"},          {"vertices", "--n"},
      {"file", "--input"},        {"load", "--input"},      {"format", "--input-format"},
      {"family", "--graph"},      {"topology", "--graph"},  {"output", "--tree"},
      {"mst", "--tree"},          {"output", "--out"},      {"jobs", "--threads"},
      {"cores", "--threads"},     {"workers", "--threads"}, {"verbose", "--explain"},
      {"rounds", "--max-rounds"}, {"columns", "--ends"},    {"source", "--ends"},
      {"target", "--ends"},       {"view", "--html"},       {"visualize", "--html"},
      {"latency", "--delay"},     {"timeout", "--time-limit"}};
  // clang-format on
  const std::string guess =
      did_you_mean(flag, std::vector<std::string_view>(names.begin(), names.end()), synonyms);
  throw InputError(
      fmt::format("unknown option '{}'.{}", flag, guess.empty() ? " --help lists the options" : guess));
}

void dispatch(const Invocation& invocation) {
  std::vector<std::string> words = invocation.arguments;
  const bool asks_help = words.empty() || words[0] == "help";
  if (asks_help && !words.empty()) words.erase(words.begin());
  if (asks_help) words.emplace_back("--help");
  if (words[0] == "--version") return print_result(fmt::format("congestsim {}\n", version()));

  const Commands commands = all_commands();
  const bool named = !words[0].starts_with('-');
  Command& command = named ? find_command(commands, words[0], invocation) : *commands[0];
  const CommandHelp help = command.help();
  Options options;
  CLI::App& parser = *options.parser.allow_extras()->allow_windows_style_options(false);
  command.declare(options);
  try {
    parser.parse(std::vector<std::string>(words.rbegin(), words.rend() - (named ? 1 : 0)));
  } catch (const CLI::CallForHelp&) {
    return print_fitted(fmt::format("{}\n{}\n{}\n",
                                    named ? help.summary : overview(invocation.program, commands),
                                    options.help(invocation.program + ' ' + help.name),
                                    example_lines(invocation.program, help.examples)));
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}. See `{} {} --help`", error.what(), invocation.program, help.name));
  }
  if (!parser.remaining().empty()) fail_extra_argument(parser.remaining()[0], options.names);
  command.execute(invocation);
}

int report_failure(const Failure& failure) {
  const auto status = static_cast<int>(failure.code);
  const std::string& message = failure.message;
  if (owes_json() && failure.code != ExitCode::bad_input) {
    static_cast<void>(std::fflush(stdout));
    print_failure_json(status, json_string(message.substr(0, message.rfind(repeat_hint))), failure.progress);
  }
  print_error(message);
  return status;
}

}  // namespace

const Algorithm& Invocation::algorithm(const std::string& name) const {
  if (!name.empty()) return find_algorithm(catalogue, name);
  if (catalogue.size() == 1) return catalogue[0];
  throw InputError("--algo is missing. `" + program + " list` shows the algorithms");
}

int run_command_line(const Catalogue& catalogue, int argc, const char* const* argv) {
  prepare_for_commands();
  keep_quiet(false);
  try {
    std::vector<std::string> words = command_words({argv, argv + argc});
    if (words.empty()) words.emplace_back("congestsim");
    dispatch({catalogue, words[0], {words.begin() + 1, words.end()}});
    return static_cast<int>(ExitCode::ok);
  } catch (const std::exception&) {
    return report_failure(failure_of());
  }
}

}  // namespace congest
