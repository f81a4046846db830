// What a Python node knows and does, apart from its mail.
#include "congest/binding/turn.hpp"

namespace congest::python {
namespace {

py::int_ own_id(Turn& turn) { return turn.node().id(); }
py::int_ node_count(Turn& turn) { return turn.node().n(); }
py::int_ own_degree(Turn& turn) { return turn.node().degree(); }
py::int_ round_number(Turn& turn) { return turn.round_node().round(); }

/// Each caller gets a dict that it may keep and change. A node with many edges that keeps asking, as with
/// `node.edges[v]` in a loop, gets the last one again if it has neither kept nor changed it.
py::object edge_weights(Turn& turn) {
  constexpr unsigned few_builds = 4;
  constexpr NodeId few_edges = 16;
  const Node node = turn.node();
  KeptEdges& kept = *turn.edges;
  if (kept.dict && Py_REFCNT(kept.dict->ptr()) == 1 && kept.dict->attr("unchanged").cast<bool>())
    return *kept.dict;
  py::dict weights;
  for (const OwnEdge edge : node.edges()) weights[py::int_(edge.neighbour)] = edge.weight;
  if (weights.size() <= few_edges || ++kept.builds <= few_builds) return {std::move(weights)};
  py::object watched = py::module_::import("congestsim._nodes").attr("WatchedDict")(weights);
  if (turn.open_host != nullptr) kept.dict = keep(watched);
  return watched;
}

void bind_knowledge(py::class_<Turn>& turn) {
  def_direct<own_id>(turn, "id");
  def_direct<node_count>(turn, "n");
  def_direct<own_degree>(turn, "degree");
  def_direct<round_number>(turn, "round");
  def_direct<edge_weights>(turn, "edges");
  turn.def("knowledge", [](Turn& self) { return name_of(self.node().knowledge()); });
  turn.def("private_seed", [](Turn& self) { return self.node().private_seed(); });
  turn.def("shared_seed", [](Turn& self) { return self.node().shared_seed(); });
  turn.def("node_bandwidth_bits", [](Turn& self) { return self.node().node_bandwidth_bits(); });
  turn.def("parameter", [](Turn& self, const std::string& name, std::int64_t otherwise) {
    return self.node().parameter(name, otherwise);
  });
  turn.def("input", [](Turn& self, const std::string& name) { return self.node().input(name); });
  turn.def("sizes", [](Turn& self) {
    const Knowledge& known = self.host().knowledge;
    return py::make_tuple(known.widths.nodes, known.widths.id_bits, known.widths.weight_bits,
                          known.bandwidth_bits);
  });
  turn.def("bits_of", [](Turn& self, std::size_t tag) { return self.type(tag).fixed_bits; });
  turn.def("weight_to", [](Turn& self, NodeId other) { return self.node().edge_to(other).weight; });
  turn.def("clock", [](Turn& self) { return self.async_node().clock(); });
  turn.def("woken_by", [](Turn& self) { return self.async_node().woken_by(); });
}

std::vector<NamedValue> named_values(const py::dict& values) {
  std::vector<NamedValue> named;
  for (const auto [name, value] : values) {
    named.emplace_back(Literal::intern(name.cast<std::string>()), value.cast<std::int64_t>());
  }
  return named;
}

void bind_actions(py::class_<Turn>& turn) {
  turn.def("fail", &Turn::fail);
  turn.def("halt", [](Turn& self) { self.node().halt(); });
  turn.def("put_off", [](Turn& self, const std::string& why, const py::dict& values,
                         std::optional<detail::WaitKey> key) {
    self.async_node();  // This refuses a lockstep node.
    static_cast<detail::AsyncHost&>(self.host())
        .put_off_because(Literal::intern(why), named_values(values), key);
  });
  turn.def("release", [](Turn& self, detail::WaitKey key) { self.async_node().release(key); });
  turn.def("release_all", [](Turn& self) { self.async_node().release_all(); });
  turn.def("sleep_until", [](Turn& self, std::uint64_t round, const std::string& awaiting) {
    self.round_node().sleep_until(round, Literal::intern(awaiting));
  });
  turn.def("begin_route", [](Turn& self, std::uint64_t load) { self.round_node().begin_route(load); });
  turn.def("add_tree_edge", [](Turn& self, NodeId other) { self.node().add_tree_edge(other); });
  turn.def("remove_tree_edge", [](Turn& self, NodeId other) { self.node().remove_tree_edge(other); });
  turn.def("stable", [](Turn& self) { return self.node().stable(); });
  turn.def("set_stable", [](Turn& self, std::int64_t value) { self.node().stable() = value; });
  turn.def("set_timer", [](Turn& self, std::uint32_t key, std::uint64_t ticks) {
    self.async_node().set_timer(key, ticks);
  });
  turn.def("cancel_timer", [](Turn& self, std::uint32_t key) { self.async_node().cancel_timer(key); });
  turn.def("output_tree", [](Turn& self, const std::vector<EdgeTuple>& edges) {
    std::vector<Edge> tree;
    tree.reserve(edges.size());
    for (const auto& [weight, low, high] : edges) tree.push_back({weight, low, high});
    self.node().output_tree(std::move(tree));
  });
  turn.def("output", [](Turn& self, const std::string& name, std::int64_t value) {
    self.node().output(Literal::intern(name), value);
  });
  turn.def("output_list", [](Turn& self, const std::string& name, const std::vector<std::int64_t>& items) {
    self.node().output(Literal::intern(name), items);
  });
  turn.def("label_phase", [](Turn& self, std::uint32_t phase) { self.node().label_phase(phase); });
  turn.def("label_cluster", [](Turn& self, NodeId cluster) { self.node().label_cluster(cluster); });
  for (const auto& [name, label] : {std::pair{"label_step", &Node::label_step},
                                    {"label_role", &Node::label_role},
                                    {"label_awaiting", &Node::label_awaiting}}) {
    turn.def(name, [set = label](Turn& self, const std::string& text) {
      (self.node().*set)(Literal::intern(text));
    });
  }
  turn.def("note", [](Turn& self, const std::string& what, const py::dict& values) {
    self.host().note(Literal::intern(what), named_values(values));
  });
  turn.def("remark", [](Turn& self, const std::string& what, const py::dict& values) {
    self.host().remark(Literal::intern(what), named_values(values));
  });
}

}  // namespace

PyObject* raise_in_python() {
  const py::cpp_function rethrow([thrown = std::current_exception()] { std::rethrow_exception(thrown); });
  return PyObject_CallNoArgs(rethrow.ptr());
}

void bind_turn(py::module_& module) {
  py::class_<Turn> turn(module, "Turn");
  bind_knowledge(turn);
  bind_mail(turn);
  bind_actions(turn);
}

}  // namespace congest::python
