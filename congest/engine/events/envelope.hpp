#pragma once

#include "congest/detail/stored_payload.hpp"

namespace congest {

struct Envelope {
  Envelope() = default;
  Envelope(Payload bits, NodeId sender, NodeId receiver, std::uint64_t number = 0)
      : payload(bits), from(sender), to(receiver), serial(number) {}

  StoredPayload payload;
  NodeId from = 0;
  NodeId to = 0;
  /// Tells messages apart for observers. It plays no part in what a node does, or in equality.
  std::uint64_t serial = 0;

  friend bool operator==(const Envelope& a, const Envelope& b) {
    return a.from == b.from && a.to == b.to && a.payload == b.payload;
  }
};

}  // namespace congest
