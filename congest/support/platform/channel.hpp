#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace congest {

struct ChannelClosed : std::runtime_error {
  ChannelClosed() : std::runtime_error("a replay process has gone") {}
};

/// A buffered socket or pipe between two copies of this program, which therefore lay out values alike.
/// Reading and flushing throw `ChannelClosed` if the other side has gone.
class Channel {
 public:
  /// Takes over the descriptor.
  explicit Channel(int socket) : socket_(socket) {}
  ~Channel();
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;

  /// Each value is trivially copyable, or is a string, span or vector of such values.
  template <class... Values>
  void put(const Values&... values) {
    (put_one(values), ...);
  }
  void flush();

  template <class... Values>
  void get_into(Values&... values) {
    (get_one(values), ...);
  }
  template <class Value>
  Value get() {
    Value value{};
    get_one(value);
    return value;
  }

 private:
  template <class Value>
  void put_one(const Value& value) {
    if constexpr (requires { value.data(); }) {
      put_one(value.size());
      put_bytes(value.data(), value.size() * sizeof(*value.data()));
    } else {
      static_assert(std::is_trivially_copyable_v<Value>);
      put_bytes(&value, sizeof value);
    }
  }
  template <class Value>
  void get_one(Value& value) {
    if constexpr (requires { value.data(); }) {
      value.resize(get<std::size_t>());
      get_bytes(value.data(), value.size() * sizeof(*value.data()));
    } else {
      get_bytes(&value, sizeof value);
    }
  }
  void put_bytes(const void* bytes, std::size_t count);
  void get_bytes(void* bytes, std::size_t count);

  int socket_;
  std::string outgoing_;
  std::vector<char> incoming_;
  std::span<const char> unread_;
};

}  // namespace congest
