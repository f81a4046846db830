#pragma once

// Finds the members of a message that its `wire` leaves out. They would arrive as if nothing was put in them.

#include "congest/message.hpp"

namespace congest::detail {

/// Prints a warning to standard error if there are more members than fields.
void warn_if_unsent(const char* message, std::size_t members, std::vector<const void*> field_addresses);

template <bool OnlyEmpty>
struct AnyMember {
  template <class Member>
    requires(!OnlyEmpty || std::is_empty_v<Member>)
  operator Member() const&&;  // NOLINT(*-explicit-*)
};

/// At most the members that hold something: a base class counts as one, and a class that is no aggregate as
/// having none.
template <class Struct, class... Before>
constexpr std::size_t member_count() {
  if constexpr (std::is_aggregate_v<Struct> && sizeof...(Before) < 64 &&
                requires { Struct{Before{}..., AnyMember<false>{}}; }) {
    constexpr bool is_empty = requires { Struct{Before{}..., AnyMember<true>{}}; };
    return (is_empty ? 0 : 1) + member_count<Struct, Before..., AnyMember<false>>();
  } else {
    return 0;
  }
}

template <class Value>
void warn_of_unsent_members_in() {
  if constexpr (is_list<Value> || is_optional<Value>) {
    warn_of_unsent_members_in<typename Value::value_type>();
  } else if constexpr (requires { Value::wire; }) {
    const Value sample{};
    std::vector<const void*> addresses;
    for_each_field<Value>([&]<class Field>(const Field& field) {
      addresses.push_back(&(sample.*field.member));
      warn_of_unsent_members_in<typename Field::Value>();
    });
    warn_if_unsent(Value::wire.name, member_count<Value>(), std::move(addresses));
  }
}

template <class... Messages>
void warn_of_unsent_members(MessageList<Messages...> /*types*/) {
  (warn_of_unsent_members_in<Messages>(), ...);
}

}  // namespace congest::detail
