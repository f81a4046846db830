#pragma once

// Python's messages to payloads and back. In between, a message is a row of integers.

#include "congest/binding/binding.hpp"

namespace congest::python {

/// Python's integers: one for each field, however wide it is, and then those of each list item.
using Integers = std::vector<py::object>;

/// Throws `ModelViolation` if one does not fit its field.
Payload pack_integers(const MessageFormat& type, const Integers& integers,
                      std::vector<std::uint64_t>& storage);
/// Replaces what `integers` held.
void unpack_integers(const MessageFormat& type, Payload payload, Integers& integers);

/// Takes apart and rebuilds the values that a `Layout` of the Python package describes.
class Codec {
 public:
  explicit Codec(py::handle layout);

  bool makes(py::handle kind) const { return make_.is(kind); }
  void write(py::handle value, Integers& integers) const;
  /// Moves `next` past the integers that it uses.
  py::object read(const Integers& integers, std::size_t& next) const;

 private:
  /// In the order of the package's `Form`.
  enum class Form { integer, group, plain_group, optional, list };

  Form form_;
  std::size_t field_count_;
  py::object make_;
  /// An integer's `Field.checked`.
  py::object checked_;
  py::tuple names_;
  std::vector<Codec> parts_;
};

/// Takes over the result of a call of Python's C API, or throws its error.
inline py::object owned(PyObject* result) {
  if (result == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

/// The value of an `int` from 0 to 2^63 - 1. For anything else, a negative number.
inline std::int64_t natural_value(py::handle value) {
  int overflow = 0;
  return PyLong_Check(value.ptr()) ? PyLong_AsLongLongAndOverflow(value.ptr(), &overflow) : -1;
}

}  // namespace congest::python
