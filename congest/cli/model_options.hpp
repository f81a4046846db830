#pragma once

#include <fmt/format.h>

#include "congest/cli/options.hpp"
#include "congest/engine/setting_table.hpp"
#include "congest/error.hpp"

namespace congest {

/// The flags of the settings that a command takes, and those that say how its runs are carried out.
struct ModelOptions {
  /// All that `run` and `compare` take, under their headings.
  void declare(Options& options) {
    options.heading("The run");
    declare(options, "run", Setting::Models::all);
    options.whole<unsigned>(
        "--threads", "The most threads to use (one per core, or 1 for a program of your own)", threads, 1);
    declare_time_limit(options);
    declare_by_model(options, "run");
  }

  /// The command's settings for these models, but for any whose flag it has declared itself.
  void declare(Options& options, std::string_view command, Setting::Models models) {
    for (const Setting& setting : setting_table()) {
      const std::string flag = "--" + setting.name;
      if (setting.models != models || !setting.is_taken_by(command) || options.has(flag)) continue;
      const std::string help = fmt::format(fmt::runtime(setting.help), setting.text(request));
      const auto take = [this, &setting, flag](const std::string& text) {
        if (text.empty()) throw InputError("the value is empty");
        inputs.push_back(setting.read_argument(text, request));
        given.push_back(flag);
      };
      const bool toggle = setting.form == Setting::Form::toggle;
      CLI::Option& added = options.option(flag, toggle ? "" : setting.placeholder, help, take);
      if (toggle) added.expected(0)->default_str("true");
      if (setting.form == Setting::Form::repeated) added.join(' ');
    }
  }

  void declare_by_model(Options& options, std::string_view command) {
    options.heading("The clique and congest models");
    declare(options, command, Setting::Models::lockstep);
    options.heading("The async model");
    declare(options, command, Setting::Models::async);
  }

  void declare_time_limit(Options& options, const std::string& help = "Give up after so many seconds") {
    options.option("--time-limit", "SECONDS", help,
                   [this](const std::string& text) { time_limit = parse_positive(text); });
  }

  Request request;
  /// The flags of the settings that were given.
  std::vector<std::string> given;
  /// The files that settings were read from.
  std::vector<std::string> inputs;
  unsigned threads = 0;
  std::optional<double> time_limit;
};

}  // namespace congest
