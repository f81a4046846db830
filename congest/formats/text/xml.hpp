#pragma once

#include <optional>

#include "congest/formats/text/source.hpp"

namespace congest::formats {

/// The start of an element. Its views last as long as the call that gets it.
struct XmlTag {
  /// Without a namespace prefix.
  std::string_view name;
  Place place = nullptr;
  std::vector<std::pair<std::string_view, std::string_view>> attributes;

  std::optional<std::string_view> find(std::string_view attribute) const;
  std::string_view required(const Source& source, std::string_view attribute) const;
};

struct XmlHandlers {
  std::function<void(const XmlTag&)> open;
  std::function<void(std::string_view)> text;
  std::function<void()> close;
};

/// Parses the source with Expat, which never loads another file. Fails unless the outermost element is
/// `root`.
void parse_xml(const Source& source, std::string_view root, const XmlHandlers& handlers);

/// The name of the outermost element, without a prefix. Empty if the text does not start as XML does.
std::string_view xml_root(std::string_view text);

}  // namespace congest::formats
