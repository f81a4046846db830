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
  try {
    const Payload payload = pack_integers(type, integers, turn.payload_words);
    to ? turn.host().multicast(*to, type, payload) : turn.host().broadcast(type, payload);
  } catch (const std::exception& error) {
    refuse_send(turn, error.what());
  }
}

py::none send_message(Turn& turn, std::optional<std::span<const NodeId>> to, py::handle message) {
  const std::size_t tag = tag_of(turn, py::type::handle_of(message));
  // It is taken away meanwhile, since reading a message's attribute can run code that sends.
  Integers integers = std::exchange(turn.spare_integers, {});
  (*turn.codecs)[tag].write(message, integers);
  send_integers(turn, to, tag, integers);
  integers.clear();
  turn.spare_integers = std::move(integers);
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
    const py::object message = message_of(turn, tag, integers);
    messages.append(owned(PyTuple_Pack(2, py::int_(mail.from).ptr(), message.ptr())));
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

/// A row of 64-bit words for the senders, and then one for each field. No field may be wider.
py::bytearray received_table(Turn& turn, std::size_t tag) {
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

/// The same table, with the receivers in its first row.
void send_table(Turn& turn, std::size_t tag, const py::buffer& array) {
  const py::buffer_info table = array.request();
  if (table.ndim != 2 || table.shape[0] == 0 || table.itemsize != sizeof(std::int64_t) ||
      PyBuffer_IsContiguous(table.view(), 'C') == 0)
    throw py::type_error("a table must be one block of 64-bit integers");
  const auto row = [&](py::ssize_t place) {
    return std::span(static_cast<const std::int64_t*>(table.ptr) + place * table.shape[1],
                     static_cast<std::size_t>(table.shape[1]));
  };
  std::vector<NodeId> to(row(0).size());
  std::ranges::transform(row(0), to.begin(), [](std::int64_t id) {
    return std::in_range<NodeId>(id) ? static_cast<NodeId>(id) : node_id(py::int_(id));
  });
  std::vector<FieldColumn> columns;
  for (py::ssize_t place = 1; place < table.shape[0]; ++place) columns.emplace_back(row(place));
  const MessageFormat& type = turn.type(tag);
  try {
    turn.node().send_each(to, type, columns);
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
  turn.def("tag_of", tag_of).def("message_of", message_of);
  turn.def("integers_of", [](Turn& self, std::size_t tag, py::handle message) {
    Integers integers;
    self.codecs->at(tag).write(message, integers);
    return integers;
  });
  turn.def("send_integers", [](Turn& self, NodeId to, std::size_t tag, const Integers& integers) {
    send_integers(self, std::span(&to, 1), tag, integers);
  });
  turn.def("received_integers", received_integers);
  turn.def("send_table", send_table).def("received_table", received_table);
  turn.def("field_bits", [](Turn& self, std::size_t tag) {
    py::dict widths;
    for (const FieldFormat& field : self.type(tag).fields) widths[field.name.c_str()] = field.bits;
    return widths;
  });
}

}  // namespace congest::python
