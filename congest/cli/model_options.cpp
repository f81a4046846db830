#include "congest/cli/model_options.hpp"

#include <fmt/format.h>

#include "congest/error.hpp"

namespace congest {

void ModelOptions::declare(Options& options) {
  options.heading("The run");
  declare_seed(options);
  declare_bandwidth(options);
  declare_ids(options);
  declare_threads(options);
  declare_time_limit(options);
  declare_lockstep(options);
  declare_async(options);
}

void ModelOptions::declare_seed(Options& options) {
  options.whole<std::uint64_t>("--seed", "Seeds the graph and the delays (1)", settings.seed);
}

void ModelOptions::declare_bandwidth(Options& options) {
  options.option("--bandwidth", "B",
                 "Bits per link and round: 48, 4logn or unlimited (6 id_bits + weight_bits + 16)",
                 [this](const std::string& given) { settings.bandwidth = Bandwidth::parse(given); });
}

void ModelOptions::declare_threads(Options& options) {
  options.whole<unsigned>(
      "--threads", "The most threads to use (one per core, or 1 for a program of your own)", threads, 1);
}

void ModelOptions::declare_ids(Options& options) {
  options.option("--ids", "MODE", "The nodes' ids: given by the graph (default), or shuffled by the seed",
                 [this](const std::string& given) { ids = parse_choice<IdOrder>(given); });
}

void ModelOptions::declare_time_limit(Options& options, const std::string& help) {
  options.option("--time-limit", "SECONDS", help,
                 [this](const std::string& given) { time_limit = parse_positive(given); });
}

void ModelOptions::declare_lockstep(Options& options) {
  options.heading("The clique and congest models");
  options.option("--overflow", "MODE", "When a link is over budget: error (default), or split the round",
                 [this](const std::string& given) { settings.overflow = parse_choice<Overflow>(given); });
  options.whole<std::uint64_t>("--max-rounds", "Give up after this many rounds", settings.max_rounds, 1);
}

template <class Choice>
void ModelOptions::declare_async_choice(Options& options, const std::string& name, const std::string& help,
                                        Choice& target) {
  options.option(name, "MODE", help, [this, name, &target](const std::string& given) {
    target = parse_choice<Choice>(given);
    async_flag_given_ = name;
  });
}

void ModelOptions::declare_async(Options& options) {
  options.heading("The async model");
  declare_async_choice(options, "--delay", "Ticks per message: uniform in 1..100 (default), unit, or weight",
                       settings.delay);
  declare_ordering(options);
}

void ModelOptions::declare_ordering(Options& options) {
  declare_async_choice(options, "--links",
                       "fifo (default), reorder to let messages overtake, or paced for one budget a tick",
                       settings.links);
  declare_async_choice(options, "--wake",
                       fmt::format("Who wakes unprompted: all at once, one, or each at a random time ({})",
                                   name_of(settings.wake)),
                       settings.wake);
  options.whole<std::uint64_t>("--max-messages", "Give up after this many messages", settings.max_messages,
                               1);
}

void ModelOptions::check_suits(const Algorithm& algorithm) const {
  std::string misplaced = settings.max_messages ? "--max-messages" : async_flag_given_;
  if (algorithm.model == Model::async) misplaced = settings.max_rounds ? "--max-rounds" : "";
  if (misplaced.empty()) return;
  throw InputError(fmt::format("{} does not apply to {}, which runs in the {} model", misplaced,
                               algorithm.name, name_of(algorithm.model)));
}

}  // namespace congest
