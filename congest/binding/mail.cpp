// What a Python node sends and receives: messages, their integers, or arrays of those.
#include "congest/binding/turn.hpp"

namespace congest::python {
namespace {

std::size_t tag_of(const Turn& turn, py::handle kind) {
  const std::vector<Codec>& codecs = *turn.codecs;
  for (std::size_t tag = 0; tag < codecs.size(); ++tag) {
    if (codecs[tag].makes(kind)) return tag;
  }
  const std::string name = py::str(py::getattr(kind, "__name__", kind));
  throw ModelViolation("the message type " + name + " is not in the program's `messages`");
}

NodeId node_id(py::handle value) {
  const std::int64_t id = natural_value(value);
  if (std::in_range<NodeId>(id)) return static_cast<NodeId>(id);
  return py::module_::import("congestsim._messages").attr("node_id")(value).cast<NodeId>();
}

Integers integers_of(const Turn& turn, std::size_t tag, py::handle message) {
  Integers integers;
  integers.reserve(turn.type(tag).fields.size());
  turn.codecs->at(tag).write(message, integers);
  return integers;
}

py::object message_of(const Turn& turn, std::size_t tag, const Integers& integers) {
  std::size_t next = 0;
  return turn.codecs->at(tag).read(integers, next);
}

/// Throws the exception being handled, which also fails the turn.
[[noreturn]] void refuse_send(Turn& turn, std::string_view text) {
  if (!turn.failure) {
    turn.failure = std::current_exception();
    turn.refusal = text.substr(0, text.find('\n'));
  }
  throw;
}

/// With no `to`, it broadcasts. `Host::send` might refuse only after the turn, too late to name the line.
void send_integers(Turn& turn, std::optional<std::span<const NodeId>> to, std::size_t tag,
                   const Integers& integers) {
  const MessageFormat& type = turn.type(tag);
  std::vector<std::uint64_t> storage;
  try {
    const Payload payload = pack_integers(type, integers, storage);
    to ? turn.host().multicast(*to, type, payload) : turn.host().broadcast(type, payload);
  } catch (const std::exception& error) {
    refuse_send(turn, error.what());
  }
}

py::none send_message(Turn& turn, std::optional<std::span<const NodeId>> to, py::handle message) {
  const std::size_t tag = tag_of(turn, py::type::handle_of(message));
  send_integers(turn, to, tag, integers_of(turn, tag, message));
  return {};
}

py::none send(Turn& turn, py::handle to, py::handle message) {
  const NodeId receiver = node_id(to);
  return send_message(turn, std::span(&receiver, 1), message);
}

py::none multicast(Turn& turn, py::handle to, py::handle message) {
  std::vector<NodeId> receivers;
  for (const py::handle receiver : to) receivers.push_back(node_id(receiver));
  return send_message(turn, receivers, message);
}

py::none broadcast(Turn& turn, py::handle message) { return send_message(turn, std::nullopt, message); }

py::list received(Turn& turn, py::handle kind) {
  const MessageFormat* const type = &turn.type(tag_of(turn, kind));
  const std::size_t tag = type->tag;
  py::list messages;
  Integers integers;
  // A message's class can run any code, so the turn may have closed by the next one.
  for (std::size_t place = 0; place < turn.inbox.size(); ++place) {  // NOLINT(modernize-loop-convert)
    const detail::Delivery mail = turn.inbox[place];
    if (turn.host().knowledge.wire.type_of(mail.payload()).tag != tag) continue;
    unpack_integers(*type, mail.payload(), integers);
    messages.append(py::make_tuple(mail.from, message_of(turn, tag, integers)));
  }
  return messages;
}

/// The one that an asynchronous turn handles.
py::object only_message(Turn& turn) {
  if (turn.inbox.size() != 1) return py::none();
  const Payload payload = turn.inbox[0].payload();
  const MessageFormat& type = turn.host().knowledge.wire.type_of(payload);
  Integers integers;
  unpack_integers(type, payload, integers);
  return message_of(turn, type.tag, integers);
}

py::list received_integers(Turn& turn) {
  py::list inbox;
  Integers integers;
  for (const detail::Delivery& mail : turn.inbox) {
    const MessageFormat& type = turn.host().knowledge.wire.type_of(mail.payload());
    unpack_integers(type, mail.payload(), integers);
    inbox.append(py::make_tuple(mail.from, type.tag, integers));
  }
  return inbox;
}

/// The senders, and then each field's values, as 64-bit words. No field may be wider.
py::bytearray received_words(Turn& turn, std::size_t tag) {
  const MessageFormat& type = turn.type(tag);
  const Wire& wire = turn.host().knowledge.wire;
  const auto is_wanted = [&](const detail::Delivery& mail) {
    return wire.type_of(mail.payload()).tag == tag;
  };
  const auto count = static_cast<std::size_t>(std::ranges::count_if(turn.inbox, is_wanted));
  py::bytearray bytes(nullptr, sizeof(std::uint64_t) * count * (1 + type.fields.size()));
  auto* senders = reinterpret_cast<std::uint64_t*>(PyByteArray_AsString(bytes.ptr()));
  for (const detail::Delivery& mail : turn.inbox) {
    if (!is_wanted(mail)) continue;
    detail::BitReader reader(type, mail.payload());
    for (std::size_t field = 1; field <= type.fields.size(); ++field) senders[field * count] = reader.get();
    *senders++ = mail.from;
  }
  return bytes;
}

template <class Item>
std::span<const Item> items_of(const py::buffer_info& array) {
  if (array.ndim != 1 || array.itemsize != sizeof(Item) ||
      (array.size > 1 && array.strides[0] != array.itemsize))
    throw py::type_error("a column must be one run of integers");
  return {static_cast<const Item*>(array.ptr), static_cast<std::size_t>(array.size)};
}

void send_columns(Turn& turn, const py::buffer& to, std::size_t tag, const std::vector<py::buffer>& arrays) {
  const py::buffer_info receivers = to.request();
  std::vector<py::buffer_info> held;
  std::vector<FieldColumn> columns;
  held.reserve(arrays.size());
  columns.reserve(arrays.size());
  for (const py::buffer& array : arrays)
    columns.emplace_back(items_of<std::int64_t>(held.emplace_back(array.request())));
  const MessageFormat& type = turn.type(tag);
  try {
    turn.node().send_each(items_of<NodeId>(receivers), type, columns);
  } catch (const std::exception& error) {
    refuse_send(turn, error.what());
  }
}

}  // namespace

void bind_mail(py::class_<Turn>& turn) {
  def_direct<send>(turn, "send", std::make_index_sequence<2>());
  def_direct<multicast>(turn, "multicast", std::make_index_sequence<2>());
  def_direct<broadcast>(turn, "broadcast", std::make_index_sequence<1>());
  def_direct<received>(turn, "received", std::make_index_sequence<1>());
  def_direct<only_message>(turn, "only_message");
  turn.def("tag_of", tag_of).def("integers_of", integers_of).def("message_of", message_of);
  turn.def("send_integers", [](Turn& self, NodeId to, std::size_t tag, const Integers& integers) {
    send_integers(self, std::span(&to, 1), tag, integers);
  });
  turn.def("received_integers", received_integers);
  turn.def("send_columns", send_columns).def("received_words", received_words);
  turn.def("field_bits", [](Turn& self, std::size_t tag) {
    py::list widths;
    for (const FieldFormat& field : self.type(tag).fields) widths.append(field.bits);
    return widths;
  });
}

}  // namespace congest::python
