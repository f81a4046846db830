#include "congest/support/platform/encoding.hpp"

#include <algorithm>
#include <array>

#include "congest/support/platform/windows/api.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

/// Windows knows encodings by number only. `name` is in lower case, and has only letters and digits.
std::optional<UINT> code_page_named(std::string_view name) {
  using Entry = std::pair<std::string_view, UINT>;
  // A number follows these, and is added to theirs.
  for (const auto& [start, first] : {Entry{"windows", 0}, {"cp", 0}, {"ibm", 0}, {"iso8859", 28590}}) {
    if (!name.starts_with(start)) continue;
    if (const auto number = parse_as<UINT>(name.substr(start.size())); number > 0U) return first + *number;
  }
  constexpr std::array<Entry, 12> others{{{"latin1", 28591},
                                          {"latin2", 28592},
                                          {"latin9", 28605},
                                          {"koi8r", 20866},
                                          {"koi8u", 21866},
                                          {"macintosh", 10000},
                                          {"shiftjis", 932},
                                          {"eucjp", 20932},
                                          {"gb2312", 936},
                                          {"gbk", 936},
                                          {"euckr", 949},
                                          {"big5", 950}}};
  const auto* found = std::ranges::find(others, name, &Entry::first);
  return found == others.end() ? std::nullopt : std::optional(found->second);
}

/// UTF-16 or UTF-32, whose units have `width` bytes. Returns how many bytes it leaves.
std::size_t append_unicode(std::string& text, std::string_view bytes, std::size_t width, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < width; ++i) {
      value = value << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return value;
  };
  while (bytes.size() >= width) {
    std::uint32_t code = unit(0);
    const bool paired = width == 2 && bytes.size() >= 4 && code >> 10 == 0x36 && unit(2) >> 10 == 0x37;
    if (paired) code = 0x10000 + ((code & 0x3ff) << 10 | (unit(2) & 0x3ff));
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) break;
    append_utf8(text, code);
    bytes.remove_prefix(paired ? 4 : width);
  }
  return bytes.size();
}

}  // namespace

std::optional<std::size_t> append_as_utf8(std::string& text, std::span<char> bytes,
                                          const std::string& encoding, bool lenient) {
  std::string name = lower_case(encoding);
  std::erase_if(name, [](char letter) { return letter == '-' || letter == '_'; });
  std::string_view left(bytes.data(), bytes.size());
  if (name.starts_with("utf")) {
    return append_unicode(text, left, name.starts_with("utf16") ? 2 : 4, name.ends_with("be"));
  }
  const std::optional<UINT> page = code_page_named(name);
  if (!page || !IsValidCodePage(*page)) return std::nullopt;
  // A line at a time, since Windows does not say where the invalid byte is.
  while (!left.empty()) {
    const std::string_view line = left.substr(0, std::min(left.find('\n'), left.size() - 1) + 1);
    const std::wstring wide = os::widen(line, *page, lenient ? 0 : MB_ERR_INVALID_CHARS);
    if (wide.empty()) break;
    text += os::narrow(wide);
    left.remove_prefix(line.size());
  }
  return left.size();
}

}  // namespace congest
