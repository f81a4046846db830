#include "congest/support/platform/encoding.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>

#include "congest/support/text.hpp"

namespace congest {

std::optional<std::size_t> append_as_utf8(std::string& text, std::span<char> bytes,
                                          const std::string& encoding, bool lenient) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::array<char, 4096> piece{};
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  while (in_left > 0) {
    char* out = piece.data();
    std::size_t out_left = piece.size();
    const bool stuck = iconv(converter, &in, &in_left, &out, &out_left) == SIZE_MAX && errno != E2BIG;
    text.append(piece.data(), out);
    if (!stuck || in_left == 0) continue;
    if (!lenient) break;
    append_utf8(text, static_cast<unsigned char>(*in++));
    --in_left;
  }
  iconv_close(converter);
  return in_left;
}

}  // namespace congest
