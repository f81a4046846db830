#pragma once

// Messages that are given as an array for each field.

#include "congest/wire.hpp"

namespace congest {

/// Packs `count` messages one after another into `words`, which must have room for them. Throws
/// `ModelViolation` if the columns do not suit the type, or for the first value that does not fit.
void pack_columns(const MessageFormat& type, std::span<const FieldColumn> columns, std::size_t count,
                  std::uint64_t* words);

}  // namespace congest
