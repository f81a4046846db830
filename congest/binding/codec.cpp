#include "congest/binding/codec.hpp"

namespace congest::python {
namespace {

py::object next_integer(detail::BitReader& reader, const FieldFormat& field) {
  if (field.kind == FieldKind::weight) return py::int_(static_cast<std::int64_t>(reader.get()));
  if (field.bits <= 64) return py::int_(reader.get(false));
  const std::vector<std::uint64_t> words = reader.get_wide().words;
  std::string bytes(8 * words.size(), '\0');
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<char>(words[i / 8] >> (i % 8 * 8));
  return py::int_().attr("from_bytes")(py::bytes(bytes), "little");
}

void put_integer(detail::BitWriter& writer, const FieldFormat& field, const py::object& integer) {
  int overflow = 0;
  const std::int64_t value = PyLong_AsLongLongAndOverflow(integer.ptr(), &overflow);
  if (overflow == 0 && field.bits <= 64) return writer.put(static_cast<std::uint64_t>(value));
  // Only a `number` can be too large for a signed word, and it is not negative.
  const auto length = (integer.attr("bit_length")().cast<std::size_t>() + 7) / 8;
  const auto bytes = integer.attr("to_bytes")(length, "little").cast<std::string>();
  std::vector<std::uint64_t> words((length + 7) / 8);
  for (std::size_t i = 0; i < bytes.size(); ++i)
    words.at(i / 8) |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (i % 8 * 8);
  writer.put_wide(words);
}

}  // namespace

Payload pack_integers(const MessageFormat& type, const Integers& integers,
                      std::vector<std::uint64_t>& storage) {
  const bool has_list = !type.item_fields.empty();
  const std::size_t items = has_list ? (integers.size() - type.fields.size()) / type.item_fields.size() : 0;
  const Payload payload = detail::make_room(type, items, storage);
  detail::BitWriter writer(type, storage.data());
  std::size_t next = 0;
  for (const FieldFormat& field : type.fields) {
    const py::object& integer = integers.at(next++);
    has_list && &field == &type.fields.back() ? writer.put_count(items) : put_integer(writer, field, integer);
  }
  for (std::size_t item = 0; item < items; ++item) {
    writer.start_item();
    for (const FieldFormat& field : type.item_fields) put_integer(writer, field, integers.at(next++));
  }
  return payload;
}

void unpack_integers(const MessageFormat& type, Payload payload, Integers& integers) {
  const std::size_t items = type.items_in(payload.bits);
  integers.clear();
  integers.reserve(type.fields.size() + items * type.item_fields.size());
  detail::BitReader reader(type, payload);
  for (const FieldFormat& field : type.fields) integers.push_back(next_integer(reader, field));
  if (type.allows_long_list) integers.back() = py::int_(items);
  for (std::size_t item = 0; item < items; ++item) {
    reader.start_item();
    for (const FieldFormat& field : type.item_fields) integers.push_back(next_integer(reader, field));
  }
}

Codec::Codec(py::handle layout)
    : form_(static_cast<Form>(layout.attr("form").attr("value").cast<int>())),
      field_count_(py::len(layout.attr("fields"))),
      make_(layout.attr("make")),
      names_(layout.attr("names")) {
  if (form_ == Form::integer) checked_ = layout.attr("fields")[py::int_(0)].attr("checked");
  for (const py::handle part : layout.attr("parts")) parts_.emplace_back(part);
}

void Codec::write(py::handle value, Integers& integers) const {
  switch (form_) {
    case Form::integer:
      return integers.push_back(natural_value(value) >= 0 ? owned(PyNumber_Index(value.ptr()))
                                                          : checked_(value));
    case Form::optional:
      if (value.is_none()) return integers.resize(integers.size() + field_count_, py::int_(0));
      integers.push_back(py::int_(1));
      return parts_[0].write(value, integers);
    case Form::list:
      integers.push_back(py::int_(py::len(value)));
      for (const py::handle item : value) parts_[0].write(item, integers);
      return;
    case Form::group:
    case Form::plain_group:
      for (Py_ssize_t place = 0; const Codec& part : parts_)
        part.write(owned(PyObject_GetAttr(value.ptr(), PyTuple_GET_ITEM(names_.ptr(), place++))), integers);
  }
}

py::object Codec::read(const Integers& integers, std::size_t& next) const {
  switch (form_) {
    case Form::integer: {
      const py::object& integer = integers.at(next++);
      return make_.is(py::type::handle_of(integer)) ? integer
                                                    : owned(PyObject_CallOneArg(make_.ptr(), integer.ptr()));
    }
    case Form::optional:
      if (natural_value(integers.at(next++)) != 0) return parts_[0].read(integers, next);
      next += field_count_ - 1;
      return py::none();
    case Form::list: {
      py::list items;
      for (std::int64_t left = natural_value(integers.at(next++)); left > 0; --left)
        items.append(parts_[0].read(integers, next));
      return {std::move(items)};
    }
    case Form::group: {
      const py::dict members;
      for (std::size_t place = 0; const Codec& part : parts_)
        members[names_[place++]] = part.read(integers, next);
      return owned(PyObject_Call(make_.ptr(), py::tuple().ptr(), members.ptr()));
    }
    case Form::plain_group:
      break;
  }
  // This is all that a frozen dataclass's own `__init__` does, in a fraction of its time.
  auto* const type = reinterpret_cast<PyTypeObject*>(make_.ptr());
  py::object group = owned(type->tp_new(type, py::tuple().ptr(), nullptr));
  for (Py_ssize_t place = 0; const Codec& part : parts_) {
    const py::object member = part.read(integers, next);
    if (PyObject_GenericSetAttr(group.ptr(), PyTuple_GET_ITEM(names_.ptr(), place++), member.ptr()) != 0)
      throw py::error_already_set();
  }
  return group;
}

}  // namespace congest::python
