#include "congest/engine/model/columns.hpp"

#include <fmt/format.h>

#include "congest/detail/bit_stream.hpp"
#include "congest/detail/host.hpp"
#include "congest/error.hpp"
#include "congest/support/kernels.hpp"

namespace congest {
namespace {

void require_columns(const MessageFormat& type, std::span<const FieldColumn> columns, std::size_t count) {
  if (type.item_bits > 0 ||
      std::ranges::any_of(type.fields, [](const auto& field) { return field.bits > 64; })) {
    throw ModelViolation(fmt::format(
        "send_each cannot send {}, which has a list or a field of over 64 bits. Use send", type.name));
  }
  if (columns.size() != type.fields.size()) {
    std::string names;
    for (const FieldFormat& field : type.fields) names += (names.empty() ? "" : ", ") + field.name;
    throw ModelViolation(fmt::format("send_each needs an array for each field of {} ({}), but was given {}",
                                     type.name, names.empty() ? "it has none" : names, columns.size()));
  }
  for (std::size_t field = 0; field < columns.size(); ++field) {
    const std::size_t size = std::visit([](auto values) { return values.size(); }, columns[field]);
    if (size == count) continue;
    throw ModelViolation(
        fmt::format("send_each was given {} receivers, but {} values for the field '{}' of {}", count, size,
                    type.fields[field].name, type.name));
  }
}

/// Returns whether all the values fit.
bool pack_words(const MessageFormat& type, std::span<const FieldColumn> columns,
                std::span<std::uint64_t> words) {
  std::ranges::fill(words, type.tag);
  bool fit = true;
  for (const FieldFormat* field = type.fields.data(); const FieldColumn& column : columns) {
    const auto* narrow = std::get_if<0>(&column);
    fit &= narrow != nullptr ? kernels().pack_narrow(*narrow, *field++, words.data())
                             : kernels().pack_wide(std::get<1>(column), *field++, words.data());
  }
  return fit;
}

}  // namespace

void pack_columns(const MessageFormat& type, std::span<const FieldColumn> columns, std::size_t count,
                  std::uint64_t* words) {
  require_columns(type, columns, count);
  const std::size_t width = Payload{nullptr, type.fixed_bits}.word_count();
  if (width == 1 && pack_words(type, columns, {words, count})) return;
  // This also finds the value that did not fit.
  std::fill_n(words, count * width, 0);
  for (std::size_t i = 0; i < count; ++i) {
    detail::BitWriter writer(type, words + i * width);
    for (const FieldColumn& column : columns)
      std::visit([&](auto values) { writer.put(static_cast<std::uint64_t>(values[i])); }, column);
  }
}

void detail::Host::send_each(std::span<const NodeId> to, const MessageFormat& type,
                             std::span<const FieldColumn> columns) {
  const std::size_t width = Payload{nullptr, type.fixed_bits}.word_count();
  std::vector<std::uint64_t> words(to.size() * width);
  pack_columns(type, columns, to.size(), words.data());
  for (std::size_t i = 0; i < to.size(); ++i) send(to[i], type, {&words[i * width], type.fixed_bits});
}

}  // namespace congest
