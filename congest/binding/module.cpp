// `congestsim._core`: the library as the Python package calls it. _core.pyi lists what is here.
#include "congest/binding/binding.hpp"
#include "congest/builtin.hpp"
#include "congest/cli.hpp"
#include "congest/cli/command.hpp"
#include "congest/engine/progress.hpp"
#include "congest/formats/text/table.hpp"
#include "congest/support/failure.hpp"
#include "congest/support/platform/fork_server.hpp"
#include "congest/support/platform/output_file.hpp"
#include "congest/support/version.hpp"

namespace congest::python {
namespace {

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (Raised& raised) {
    raised.error.restore();
  } catch (const std::exception&) {
    const Failure failure = failure_of();
    if (failure.kind == Failure::Kind::foreign) throw;
    const py::object types = py::module_::import("congestsim._errors").attr("BY_EXIT_STATUS");
    const py::object type = types[py::int_(static_cast<int>(failure.code))];
    const py::object error = type(decoded(failure.message));
    if (failure.progress) set_progress(error, *failure.progress);
    PyErr_SetObject(type.ptr(), error.ptr());
  }
}

void mark(const MarkRequest& request) {
  in_python([&] {
    const std::array texts{request.assignment, request.submissions, request.out,  request.only_case,
                           request.student,    request.layout,      request.html, request.gradescope};
    py::list given;
    for (const std::string& text : texts) given.append(py::bytes(text));
    py::module_::import("congestsim._marking.command").attr("mark")(given, request.threads);
  });
}

/// Python could not end this in one step, and a request that is still on its way would reach the caller.
py::object while_active(const py::object& call, const py::object& work) {
  const auto deactivate = [&](void* /*unused*/) {
    call.attr("active") = false;
    PyThreadState_SetAsyncExc(PyThread_get_thread_ident(), nullptr);
  };
  call.attr("active") = true;
  const std::unique_ptr<void, decltype(deactivate)> at_end(call.ptr(), deactivate);
  return work();
}

/// The lock is held from the test to the request, so the exception cannot come after the call has ended.
void interrupt(const py::object& call, const py::object& exception) {
  if (call.attr("active").cast<bool>())
    PyThreadState_SetAsyncExc(call.attr("thread").cast<unsigned long>(), exception.ptr());
}

#ifdef HAVE_FORK
/// As `os.fork` does it. Otherwise the copy may wait for ever for a lock that another thread held.
int fork_with_python(int (*fork)()) {
  const py::gil_scoped_acquire lock;
  // Python seeds `random` afresh in the copy, but a run must be the same in any process.
  const py::object random = py::module_::import("sys").attr("modules").attr("get")("random");
  const py::object state = py::hasattr(random, "setstate") ? random.attr("getstate")() : py::none();
  PyOS_BeforeFork();
  const int child = fork();
  child == 0 ? PyOS_AfterFork_Child() : PyOS_AfterFork_Parent();
  if (child == 0 && !state.is_none()) random.attr("setstate")(state);
  return child;
}
#endif

int command_line(const Catalogue& catalogue, const std::vector<std::string>& words) {
  std::vector<const char*> argv;
  argv.reserve(words.size());
  for (const std::string& word : words) argv.push_back(word.c_str());
  return unlocked([&] { return run_command_line(catalogue, static_cast<int>(argv.size()), argv.data()); });
}

py::dict algorithm_facts(const Algorithm& algorithm) {
  using namespace py::literals;
  return py::dict("name"_a = algorithm.name, "model"_a = name_of(algorithm.model),
                  "summary"_a = algorithm.summary, "known_flaw"_a = algorithm.known_flaw);
}

}  // namespace

void pass_on(const py::error_already_set& error) {
  if (error.matches(PyExc_MemoryError)) throw ResourceError("out of memory (MemoryError)");
  if (!error.matches(py::module_::import("congestsim._errors").attr("EngineFailure"))) throw Raised{error};
  const auto [status, message] = error.value().attr("args").cast<std::pair<int, std::string>>();
  throw Error(static_cast<ExitCode>(status), message);
}

void heed_interrupts() {
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  // An exception from another thread arrives only while Python code runs.
  py::module_::import("congestsim._interrupts").attr("do_nothing")();
}

void set_progress(py::handle exception, const Progress& progress) {
  // No Python code may run here, where another interruption could arrive.
  using namespace py::literals;
  py::dict counts("rounds"_a = py::none(), "time"_a = py::none(), "messages"_a = progress.messages,
                  "bits"_a = progress.bits);
  counts[progress.model == Model::async ? "time" : "rounds"] = elapsed(progress);
  exception.attr("progress") = counts;
}

py::object decoded(std::string_view text) {
  return py::bytes(text.data(), text.size()).attr("decode")("utf-8", "backslashreplace");
}

py::list edge_list(std::span<const Edge> edges) {
  py::list list;
  for (const Edge& edge : edges) list.append(py::make_tuple(edge.weight, edge.low, edge.high));
  return list;
}

py::list output_list(std::span<const NodeOutput> outputs) {
  py::list list;
  std::map<SharedEdges, py::object> trees{{nullptr, py::none()}};
  for (const NodeOutput& output : outputs) {
    py::object& tree = trees[output.tree];
    if (!tree) tree = edge_list(*output.tree);
    py::dict values;
    for (const NamedValue& entry : output.values) values[entry.name.c_str()] = entry.value;
    for (const NamedList& entry : output.lists) values[entry.name.c_str()] = entry.items;
    list.append(py::make_tuple(values, output.tree_neighbours, tree, output.alive));
  }
  return list;
}

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(translate);
  module.attr("version") = version();
  py::class_<Algorithm>(module, "Algorithm").def("facts", algorithm_facts);
  bind_graphs(module);
  bind_turn(module);
  bind_node_programs(module);
  bind_routing(module);
  bind_runs(module);
  bind_sweeps(module);
  module.def("builtin_algorithms", [] { return builtin_catalogue(); });
  module.def("find_algorithm",
             [](const std::string& name) { return find_algorithm(builtin_catalogue(), name); });
  module.def("write_file", write_file).def("is_open_stream", is_open_stream).def("same_file", same_file);
  module.def("require_svg_name", require_svg_name);
  module.def("require_writable", require_writable).def("guard_formula", formats::guard_formula);
  module.def("command_line", command_line).def("interrupt", interrupt).def("while_active", while_active);
  marker = mark;
#ifdef HAVE_FORK
  around_fork = fork_with_python;
#endif
}

}  // namespace congest::python
