#pragma once

// How what a node gave to `output` crosses to another process, in a `BinaryStream`.

#include "congest/node_record.hpp"

namespace congest {

void put_output_values(auto& stream, const NodeOutput& output) {
  stream.put(output.values.size(), output.lists.size());
  for (const auto& [name, value] : output.values) stream.put(name.view(), value);
  for (const auto& [name, items] : output.lists) stream.put(name.view(), items);
}

void get_output_values(auto& stream, NodeOutput& output) {
  std::size_t values = 0;
  std::size_t lists = 0;
  stream.get_into(values, lists);
  const auto next_name = [&] { return Literal::intern(stream.template get<std::string>()); };
  for (; values > 0; --values) stream.get_into(output.values.emplace_back(next_name(), 0).value);
  for (; lists > 0; --lists) stream.get_into(output.lists.emplace_back(NamedList{next_name()}).items);
}

}  // namespace congest
