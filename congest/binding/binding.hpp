#pragma once

// What the files of the Python module share. Engines run without Python's lock, and take it back for each
// call.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <tuple>

#include "congest/run.hpp"

namespace congest::python {

namespace py = pybind11;

/// An `Edge` as it crosses: weight, low, high.
using EdgeTuple = std::tuple<Weight, NodeId, NodeId>;

/// A Python exception on its way through the library. It is no `std::exception`, so that code which records a
/// failed run and goes on cannot swallow Ctrl-C.
struct Raised {
  py::error_already_set error;
};

/// Throws an `Error` for the package's `EngineFailure`, and else `Raised`.
[[noreturn]] void pass_on(const py::error_already_set& error);
/// With the lock held: raises what Ctrl-C or another thread has asked this one to raise.
void heed_interrupts();

/// Runs `action` with Python's lock held.
template <class Action>
auto in_python(const Action& action) {
  const py::gil_scoped_acquire lock;
  try {
    return action();
  } catch (const py::error_already_set& error) {
    pass_on(error);
  }
}

/// Runs `work` without it.
template <class Work>
auto unlocked(const Work& work) {
  const py::gil_scoped_release release;
  return work();
}

/// A Python object that can be copied and dropped without the lock.
using Kept = std::shared_ptr<const py::object>;

/// Also for a value that holds such objects.
template <class Value>
std::shared_ptr<const Value> keep(Value value) {
  return {new Value(std::move(value)), [](const Value* kept) {
            const py::gil_scoped_acquire lock;
            delete kept;
          }};
}

/// Sets the exception's `progress`.
void set_progress(py::handle exception, const Progress& progress);

/// For text that may quote bytes of a file or its name, which need not be UTF-8.
py::object decoded(std::string_view text);
py::list edge_list(std::span<const Edge> edges);
/// For each node: its values, its tree neighbours, and its whole tree or None.
py::list output_list(std::span<const NodeOutput> outputs);

/// Adds `Graph` and the ways to get one.
void bind_graphs(py::module_& module);
/// These add `Turn` and `define_algorithm`, with which Python classes run as node programs.
void bind_turn(py::module_& module);
void bind_node_programs(py::module_& module);
void bind_routing(py::module_& module);
/// Adds the functions that run algorithms.
void bind_runs(py::module_& module);
/// Adds `SweepRows` and the ways to get them.
void bind_sweeps(py::module_& module);

}  // namespace congest::python
