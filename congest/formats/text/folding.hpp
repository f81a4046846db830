#pragma once

#include <string>
#include <string_view>

namespace congest::formats {

/// A text that two names share if they differ only in case or Unicode form. It knows Latin, Greek, Cyrillic,
/// kana and Hangul.
std::string folded(std::string_view name);

}  // namespace congest::formats
