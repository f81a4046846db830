#pragma once

// The wire format as data. A payload is a string of bits, least significant first: the type's tag, then each
// field in the order declared, then the items of the list if the type ends in one.

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "congest/edge.hpp"

namespace congest {

/// The sizes that all nodes agree on before a run.
struct Widths {
  NodeId nodes = 1;
  unsigned id_bits = 1;
  /// Holds any weight of the graph, in two's complement if `signed_weights`.
  unsigned weight_bits = 1;
  bool signed_weights = false;
  /// At least the number of changes that the network will undergo.
  std::uint32_t changes = 0;
};

enum class FieldKind { id, weight, count, level, flag, number };

std::string_view name_of(FieldKind kind);

/// One integer on the wire.
struct FieldFormat {
  static constexpr unsigned most_bits = 1U << 24;

  /// `number_bits` is the width of a `number`; every other kind takes its width from `widths`.
  FieldFormat(std::string field_name, FieldKind field_kind, const Widths& widths, unsigned number_bits = 0);

  std::size_t word_count() const { return (std::size_t{bits} + 63) / 64; }

  /// The largest pattern that its last word can hold, and the top bit of that if the field is signed.
  std::uint64_t mask;
  std::uint64_t sign_bit;
  unsigned bits;
  /// Where it starts in a message of one word, and 2 to that power. `Wire` fills them in.
  unsigned position = 0;
  std::uint64_t place_value = 0;
  FieldKind kind;
  std::string name;
};

struct MessageFormat {
  std::string name;
  std::vector<FieldFormat> fields;
  /// Not empty if the message ends in a list: the fields of each item. The last of `fields` counts the items.
  std::vector<FieldFormat> item_fields;
  /// Identifies the C++ type, if there is one.
  const void* key = nullptr;

  // `Wire` fills in the rest.
  unsigned tag = 0;
  unsigned tag_bits = 0;
  /// The tag and `fields` together.
  unsigned fixed_bits = 0;
  unsigned item_bits = 0;
  /// Whether the list may be longer than its count can say. The count is then as high as it goes, and the
  /// list ends where the message does.
  bool allows_long_list = false;

  /// What the count field holds for so many items, and how many items a whole message of these bits has.
  std::uint64_t stated_count(std::uint64_t items) const {
    return allows_long_list ? std::min(items, fields.back().mask) : items;
  }
  std::size_t items_in(std::uint32_t bits) const {
    return item_bits == 0 ? 0 : (bits - fixed_bits) / item_bits;
  }
};

/// A packed message. Bits of the last word beyond `bits` are zero.
struct Payload {
  const std::uint64_t* words = nullptr;
  std::uint32_t bits = 0;

  std::size_t word_count() const { return (std::size_t{bits} + 63) / 64; }
};

/// One field's values, with an entry for each message.
using FieldColumn = std::variant<std::span<const std::uint32_t>, std::span<const std::int64_t>>;

/// All the message types of one algorithm, at one run's widths.
class Wire {
 public:
  explicit Wire(std::vector<MessageFormat> types, bool allows_long_lists = false);
  /// A wrapper's wire, whose tags begin with a kind bit. After a 0 come the tag of one of the `inner` types,
  /// the `header`, and that type's fields. After a 1 come the fields of `own`, which is the last type.
  Wire(const Wire& inner, const std::vector<FieldFormat>& header, MessageFormat own);

  std::span<const MessageFormat> types() const { return std::span(types_).subspan(first_listed_); }
  /// The type of a message that starts with this word, or null if no type has such a tag.
  const MessageFormat* find_type(std::uint64_t first_word) const;
  const MessageFormat& type_of(Payload payload) const { return types_[payload.words[0] & tag_mask_]; }

  template <class Message>
  const MessageFormat& format() const {
    for (const MessageFormat& type : types_) {
      if (type.key == &Message::wire) return type;
    }
    fail_undeclared(Message::wire.name);
  }

 private:
  [[noreturn]] static void fail_undeclared(std::string_view name);

  /// Indexed by a message's first bits. If tags differ in length, that takes copies, and the list follows
  /// them.
  std::vector<MessageFormat> types_;
  std::uint64_t tag_mask_ = 0;
  std::size_t first_listed_ = 0;
};

/// Packs one value per field, then per item field for each item, into `storage`. A field of over 64 bits
/// takes a value for each word, lowest first. For message types that are declared at run time. Throws
/// `ModelViolation` if a value does not fit.
Payload pack_values(const MessageFormat& type, std::span<const std::int64_t> values,
                    std::vector<std::uint64_t>& storage);

/// The reverse of `pack_values`. The payload must be a whole message of that type.
std::vector<std::int64_t> unpack_values(const MessageFormat& type, Payload payload);

/// "Test(level=1, fragment.low=0, ...)", with weights as nodes see them.
std::string describe_payload(const Wire& wire, Payload payload);

}  // namespace congest
