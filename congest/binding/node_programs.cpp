// Runs Python classes as node programs. Their messages are packed, charged and delivered like any others.
#include "congest/binding/turn.hpp"
#include "congest/graph.hpp"

namespace congest::python {
namespace {

using SharedCodecs = std::shared_ptr<const std::vector<Codec>>;

/// A node program that is a `Runner` of the Python package.
class PythonProgram final : public detail::RoundProgram, public detail::AsyncProgram {
 public:
  PythonProgram(py::object runner, SharedCodecs codecs)
      : runner_(keep(std::move(runner))), codecs_(std::move(codecs)) {}

  void on_round(detail::RoundHost& host) override {
    take_turn(host, host.inbox, "on_round");
    // These would take n² memory, which a run on a complete graph otherwise does without.
    if (host.graph_is_complete) edges_.dict = nullptr;
  }
  void on_change(detail::RoundHost& host, const EdgeChange& change) override {
    take_turn(host, host.inbox, "on_round_change", change.neighbour, change.old_weight, change.new_weight);
  }
  void on_change(detail::AsyncHost& host, const EdgeChange& change) override {
    take_turn(host, {}, "on_change", change.neighbour, change.old_weight, change.new_weight);
  }
  void on_timer(detail::AsyncHost& host, detail::TimerKey key) override {
    take_turn(host, {}, "on_timer", key);
  }
  void on_wake(detail::AsyncHost& host) override { take_turn(host, {}, "on_wake"); }
  void on_message(detail::AsyncHost& host, NodeId from, Payload payload) override {
    const detail::Delivery mail = detail::Delivery::of(from, payload);
    take_turn(host, {&mail, 1}, "on_message", from);
  }

  std::vector<StateEntry> state() const override {
    return in_python([&] {
      std::vector<StateEntry> entries;
      for (const auto [name, value] : py::dict(runner_->attr("state")())) {
        entries.push_back({py::str(name), py::str(value)});
      }
      return entries;
    });
  }
  std::unique_ptr<AsyncProgram> clone() const override {
    return in_python([&] { return std::make_unique<PythonProgram>(runner_->attr("clone")(), codecs_); });
  }
  bool same_state(const AsyncProgram& other) const override {
    const py::object& theirs = *static_cast<const PythonProgram&>(other).runner_;
    return in_python([&] { return runner_->attr("same_state")(theirs).cast<bool>(); });
  }

 private:
  template <class... Arguments>
  void take_turn(detail::Host& host, std::span<const detail::Delivery> inbox, const char* method,
                 const Arguments&... arguments) {
    if (host.knowledge.widths.changes > 0) edges_.dict = nullptr;
    in_python([&] {
      const py::object handle = py::cast(Turn{&host, inbox, &edges_, codecs_});
      Turn& turn = handle.cast<Turn&>();
      try {
        runner_->attr(method)(handle, arguments...);
      } catch (...) {
        turn.close();
        throw;
      }
      turn.close();
      if (turn.failure) std::rethrow_exception(turn.failure);
    });
  }

  Kept runner_;
  SharedCodecs codecs_;
  KeptEdges edges_;
};

std::vector<FieldFormat> field_formats(const py::handle& fields, const Widths& widths) {
  std::vector<FieldFormat> formats;
  for (const py::handle field : fields) {
    const auto [name, kind, bits] = field.cast<std::tuple<std::string, int, unsigned>>();
    formats.emplace_back(name, static_cast<FieldKind>(kind), widths, bits);
  }
  return formats;
}

std::vector<MessageFormat> message_formats(const py::object& definition, const Widths& widths) {
  std::vector<MessageFormat> formats;
  for (const py::handle entry :
       definition.attr("formats")(widths.nodes, widths.id_bits, widths.weight_bits)) {
    const auto parts = entry.cast<py::tuple>();
    formats.push_back({py::str(parts[0]), field_formats(parts[1], widths), field_formats(parts[2], widths)});
  }
  return formats;
}

std::vector<Bound> stated_bounds(const py::object& definition, const Report& report, const Graph& graph) {
  std::vector<Bound> bounds;
  for (const py::handle entry : definition.attr("bounds")(to_json(report), Graph(graph))) {
    const auto [name, formula, limit, measured] =
        entry.cast<std::tuple<std::string, std::string, double, double>>();
    bounds.push_back({name, formula, limit, measured});
  }
  return bounds;
}

void set_check(Algorithm& algorithm, const py::object& function) {
  algorithm.check = [check = keep(function)](const Graph& graph, std::span<const NodeOutput> outputs) {
    return in_python(
        [&] { return (*check)(Graph(graph), output_list(outputs)).cast<std::optional<std::string>>(); });
  };
}

Algorithm with_check(Algorithm algorithm, const py::object& function) {
  set_check(algorithm, function);
  algorithm.check_is_replaced = true;
  return algorithm;
}

/// `described` is a `Definition` of the Python package.
Algorithm python_algorithm(const py::object& described) {
  const auto text = [&](const char* name) { return described.attr(name).cast<std::string>(); };
  Algorithm algorithm{text("name"), parse_choice<Model>(text("model")), text("summary")};
  for (const auto [name, meaning] : py::dict(described.attr("glossary"))) {
    algorithm.glossary.push_back({py::str(name), py::str(meaning)});
  }
  algorithm.thread_safe = false;
  algorithm.halts = described.attr("halts").cast<bool>();

  const Kept definition = keep(described);
  algorithm.message_formats = [definition](const Widths& widths) {
    return in_python([&] { return message_formats(*definition, widths); });
  };
  algorithm.graph_bounds = [definition](const Report& report, const Graph& graph) {
    return in_python([&] { return stated_bounds(*definition, report, graph); });
  };
  if (const py::object check = described.attr("check"); !check.is_none()) set_check(algorithm, check);
  algorithm.needs_ids = text("needs_ids");
  algorithm.monte_carlo = described.attr("monte_carlo").cast<bool>();
  algorithm.outputs_own_edges = described.attr("outputs_own_edges").cast<bool>();
  if (!described.attr("own_failure_bound").is_none()) {
    algorithm.failure_bound = [definition](const Report& report) {
      return in_python([&] { return definition->attr("failure_bound")(to_json(report)).cast<double>(); });
    };
  }
  std::vector<Codec> by_tag;
  for (const py::handle layout : described.attr("layouts")) by_tag.emplace_back(layout);
  const auto make = [definition, codecs = keep(std::move(by_tag))] {
    return in_python([&] { return std::make_unique<PythonProgram>(definition->attr("start")(), codecs); });
  };
  if (algorithm.model == Model::async) {
    algorithm.make_async_program = make;
  } else {
    algorithm.make_round_program = make;
  }
  return algorithm;
}

}  // namespace

void bind_node_programs(py::module_& module) {
  module.def("define_algorithm", python_algorithm).def("with_check", with_check);
}

}  // namespace congest::python
