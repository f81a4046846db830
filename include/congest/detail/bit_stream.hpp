#pragma once

// Writers and readers of a message's fields. Only a weight can be negative, so `is_weight`, which the
// compiler knows, spares every other field the work of a sign.

#include "congest/detail/wide_field.hpp"
#include "congest/wire.hpp"

namespace congest::detail {

[[noreturn]] void fail_too_wide(const MessageFormat& type, const FieldFormat& field, std::uint64_t value);
/// Throws `ModelViolation` unless the number with these words fits the field. Returns its lowest word.
std::uint64_t require_fit(const MessageFormat& type, const FieldFormat& field,
                          std::span<const std::uint64_t> words);

[[gnu::always_inline]] inline std::uint64_t encode(const MessageFormat& type, const FieldFormat& field,
                                                   std::uint64_t value, bool is_weight) {
  if (value + (is_weight ? field.sign_bit : 0) > field.mask) fail_too_wide(type, field, value);
  return is_weight ? value & field.mask : value;
}

inline std::uint64_t decode(const FieldFormat& field, std::uint64_t bits, bool is_weight) {
  return is_weight ? ((bits & field.mask) ^ field.sign_bit) - field.sign_bit : bits & field.mask;
}

/// Appends fields to zeroed words.
class BitWriter {
 public:
  BitWriter(const MessageFormat& type, std::uint64_t* words)
      : type_(type), field_(type.fields.data()), words_(words), position_(type.tag_bits) {
    words_[0] = type.tag;
  }

  void put(std::uint64_t value, bool is_weight = true) {
    const FieldFormat& field = *field_++;
    value = encode(type_, field, value, is_weight);
    const unsigned shift = position_ % 64;
    words_[position_ / 64] |= value << shift;
    if (shift + field.bits > 64) words_[position_ / 64 + 1] |= value >> (64 - shift);
    position_ += field.bits;
  }

  void put_wide(std::span<const std::uint64_t> value);
  void put_count(std::size_t items) { put(type_.stated_count(items), false); }
  void start_item() { field_ = type_.item_fields.data(); }

 private:
  const MessageFormat& type_;
  const FieldFormat* field_;
  std::uint64_t* words_;
  unsigned position_;
};

class BitReader {
 public:
  BitReader(const MessageFormat& type, Payload payload)
      : type_(type),
        field_(type.fields.data()),
        words_(payload.words),
        bits_(payload.bits),
        position_(type.tag_bits) {}

  std::uint64_t get(bool is_weight = true) {
    const FieldFormat& field = *field_++;
    const unsigned shift = position_ % 64;
    std::uint64_t bits = words_[position_ / 64] >> shift;
    if (shift + field.bits > 64) bits |= words_[position_ / 64 + 1] << (64 - shift);
    position_ += field.bits;
    return decode(field, bits, is_weight);
  }

  WideValue get_wide();
  std::uint64_t get_count() {
    const std::uint64_t stated = get(false);
    return type_.allows_long_list ? type_.items_in(bits_) : stated;
  }
  void start_item() { field_ = type_.item_fields.data(); }

 private:
  const MessageFormat& type_;
  const FieldFormat* field_;
  const std::uint64_t* words_;
  std::uint32_t bits_;
  unsigned position_;
};

/// The same two for a message that fits in one word and has no list.
struct WordWriter {
  [[gnu::always_inline]] void put(std::uint64_t value, bool is_weight) {
    word |= encode(type, *field, value, is_weight) * field->place_value;
    ++field;
  }
  void put_wide(std::span<const std::uint64_t> value) { put(require_fit(type, *field, value), false); }

  const MessageFormat& type;
  const FieldFormat* field;
  std::uint64_t word;
};

struct WordReader {
  std::uint64_t get(bool is_weight) {
    const FieldFormat& format = *field++;
    return decode(format, word >> format.position, is_weight);
  }
  WideValue get_wide() {
    const unsigned bits = field->bits;
    return {{get(false)}, bits};
  }

  const FieldFormat* field;
  std::uint64_t word;
};

/// Sizes and zeroes `storage` for a message with this many list items.
Payload make_room(const MessageFormat& type, std::size_t items, std::vector<std::uint64_t>& storage);

}  // namespace congest::detail
