#include "congest/settings.hpp"

#include <fmt/format.h>

#include <charconv>

#include "congest/error.hpp"
#include "congest/support/text.hpp"
#include "congest/support/unknown_name.hpp"

namespace congest {
namespace {

struct Choices {
  std::string_view kind;
  std::vector<std::string_view> names;
};

Choices choices_of(Model /*type*/) { return {"model", {"clique", "congest", "async"}}; }
Choices choices_of(Overflow /*type*/) { return {"--overflow mode", {"error", "split"}}; }
Choices choices_of(Delay /*type*/) { return {"--delay mode", {"unit", "uniform", "weight"}}; }
Choices choices_of(Links /*type*/) { return {"--links mode", {"fifo", "reorder", "paced"}}; }
Choices choices_of(Wake /*type*/) { return {"--wake mode", {"all", "one", "random"}}; }
Choices choices_of(IdOrder /*type*/) { return {"--ids mode", {"given", "shuffled"}}; }

template <class Choice>
std::string_view choice_name(Choice value) {
  return choices_of(value).names.at(static_cast<std::size_t>(value));
}

}  // namespace

std::string_view name_of(Model value) { return choice_name(value); }
std::string_view name_of(Overflow value) { return choice_name(value); }
std::string_view name_of(Delay value) { return choice_name(value); }
std::string_view name_of(Links value) { return choice_name(value); }
std::string_view name_of(Wake value) { return choice_name(value); }
std::string_view name_of(IdOrder value) { return choice_name(value); }

template <class Choice>
Choice parse_choice(std::string_view name) {
  const Choices choices = choices_of(Choice{});
  for (std::size_t i = 0; i < choices.names.size(); ++i) {
    if (choices.names[i] == name) return static_cast<Choice>(i);
  }
  fail_unknown_name(choices.kind, name, choices.names);
}

template Model parse_choice(std::string_view);
template Overflow parse_choice(std::string_view);
template Delay parse_choice(std::string_view);
template Links parse_choice(std::string_view);
template Wake parse_choice(std::string_view);
template IdOrder parse_choice(std::string_view);

Bandwidth Bandwidth::parse(std::string_view text) {
  if (text == "default") return {};
  if (text == "unlimited") return {Kind::unlimited};
  if (text == "logn") return {Kind::times_log_n, 1};
  std::uint32_t amount = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), amount).ptr;
  const std::string_view unit = text.substr(static_cast<std::size_t>(end - text.data()));
  if (amount == 0 || (!unit.empty() && unit != "logn")) {
    throw InputError(
        fmt::format("--bandwidth takes a number of bits from 1 to 2^32 - 1 (48), a multiple of log n (4logn) "
                    "or unlimited, not '{}'",
                    printable(text)));
  }
  return {unit.empty() ? Kind::bits : Kind::times_log_n, amount};
}

std::string Bandwidth::text() const {
  if (kind == Kind::standard) return "default";
  if (kind == Kind::unlimited) return "unlimited";
  return fmt::format("{}{}", amount, kind == Kind::times_log_n ? "logn" : "");
}

}  // namespace congest
