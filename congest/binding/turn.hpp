#pragma once

#include "congest/binding/codec.hpp"
#include "congest/error.hpp"

namespace congest::python {

/// The last dict of edges that one node was given, if it is one that may be given again.
struct KeptEdges {
  Kept dict;
  unsigned builds = 0;
};

/// One callback's access to its node. Python may hold on to it, but the host goes on to other nodes, so it
/// closes when the callback returns.
struct Turn {
  detail::Host* open_host;
  /// These two last only while it is open.
  std::span<const detail::Delivery> inbox;
  KeptEdges* edges;
  /// By tag.
  std::shared_ptr<const std::vector<Codec>> codecs;
  /// Kept, so that a program cannot catch a violation and carry on.
  std::exception_ptr failure;
  /// The first line of a refused send's error. If the program lets that through, it gains its place.
  std::optional<std::string> refusal;
  /// Room that one send leaves to the next.
  Integers spare_integers;
  std::vector<std::uint64_t> payload_words;

  void close() {
    open_host = nullptr;
    inbox = {};
  }
  template <class Host = detail::Host>
  Host& host() const {
    auto* host = dynamic_cast<Host*>(open_host);
    if (host == nullptr)
      throw ModelViolation("a node can be used only during the call that it was passed to");
    return *host;
  }
  Node node() const { return Node(host()); }
  RoundNode round_node() const { return RoundNode(host<detail::RoundHost>()); }
  AsyncNode async_node() const { return AsyncNode(host<detail::AsyncHost>()); }
  const MessageFormat& type(std::size_t tag) const {
    const auto types = host().knowledge.wire.types();
    if (tag >= types.size()) throw ModelViolation("there is no such message type");
    return types[tag];
  }

  void fail(bool violation, const std::string& text) {
    if (failure && !(violation && refusal && text.starts_with(*refusal))) return;
    failure = violation ? std::make_exception_ptr(ModelViolation(text))
                        : std::make_exception_ptr(std::runtime_error(text));
  }
};

/// Adds the methods that send and receive.
void bind_mail(py::class_<Turn>& turn);

/// Sets Python's error from the exception being handled, as pybind11 would. Returns null.
PyObject* raise_in_python();

/// For methods that a program calls with every message, where pybind11's dispatch would take longer than the
/// work. `Method` takes the turn and its arguments' handles.
template <auto Method, std::size_t... Place>
void def_direct(py::class_<Turn>& turn, const char* name, std::index_sequence<Place...> /*unused*/ = {}) {
  const auto call = [](PyObject* self, [[maybe_unused]] PyObject* const* arguments,
                       Py_ssize_t count) -> PyObject* {
    try {
      if (count != sizeof...(Place)) throw py::type_error("wrong number of arguments");
      // A new caster would look the class up by its name.
      static const py::detail::make_caster<Turn> blank;
      auto caster = blank;
      caster.load(self, false);
      return py::object(Method(static_cast<Turn&>(caster), arguments[Place]...)).release().ptr();
    } catch (...) {
      return raise_in_python();
    }
  };
  static PyMethodDef method{name, reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(+call)),
                            METH_FASTCALL, nullptr};
  turn.attr(name) = owned(PyDescr_NewMethod(reinterpret_cast<PyTypeObject*>(turn.ptr()), &method));
}

}  // namespace congest::python
