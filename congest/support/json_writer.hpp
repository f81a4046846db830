#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace congest {

/// The text as a JSON string, quotes included. Bytes that are not UTF-8 become U+FFFD.
std::string json_string(std::string_view text);

/// Writes JSON in order. Unlike a document tree, it can carry a number of any size or precision exactly.
class JsonWriter {
 public:
  /// Containers nested up to `indented_depth` deep get a line per item; deeper ones stay on one line.
  explicit JsonWriter(std::size_t indented_depth = 0) : indented_depth_(indented_depth) {}

  JsonWriter& begin_object() { return begin('{', '}'); }
  JsonWriter& begin_array() { return begin('[', ']'); }
  JsonWriter& end();
  JsonWriter& key(std::string_view name);

  /// A value that is already valid JSON.
  JsonWriter& raw(std::string_view json);
  JsonWriter& value(std::string_view text) { return raw(json_string(text)); }
  JsonWriter& value(const char* text) { return raw(json_string(text)); }
  JsonWriter& value(bool flag) { return raw(flag ? "true" : "false"); }
  JsonWriter& value(double number);
  template <std::integral Integer>
  JsonWriter& value(Integer number) {
    return raw(std::to_string(number));
  }
  template <class Value>
  JsonWriter& value(const std::optional<Value>& maybe) {
    return maybe ? value(*maybe) : raw("null");
  }

  template <class Value>
  JsonWriter& field(std::string_view name, const Value& content) {
    return key(name).value(content);
  }

  /// An array of these values.
  JsonWriter& tuple(const auto&... values) { return begin_array(), (value(values), ...), end(); }
  /// A member that is an array, with what `write_item` writes for each item.
  JsonWriter& array(std::string_view name, const auto& items, const auto& write_item) {
    key(name).begin_array();
    for (const auto& item : items) write_item(item);
    return end();
  }
  /// The same with the items as they are.
  JsonWriter& values(std::string_view name, const auto& items) {
    return array(name, items, [&](const auto& item) { value(item); });
  }
  /// The same with an object for each item, whose members `write_fields` writes.
  JsonWriter& objects(std::string_view name, const auto& items, const auto& write_fields) {
    return array(name, items, [&](const auto& item) { begin_object(), write_fields(item), end(); });
  }

  /// Hands over what has been written since the last call, so that long output can be streamed.
  std::string take();

 private:
  struct Container {
    char closer;
    bool has_items;
  };

  JsonWriter& begin(char opener, char closer);
  void start_item();
  void new_line();

  std::size_t indented_depth_;
  std::vector<Container> open_;
  std::string text_;
  bool after_key_ = false;
};

}  // namespace congest
