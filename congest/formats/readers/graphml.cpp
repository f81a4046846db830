// Brandes, Eiglsperger and Lerner, "GraphML Primer". Expat parses the XML, and never loads another file.

#include <expat.h>
#include <fmt/format.h>

#include <exception>
#include <map>
#include <memory>

#include "congest/formats/build/attributes.hpp"
#include "congest/formats/readers/readers.hpp"

namespace congest::formats {
namespace {

using XmlAttributes = const XML_Char**;

std::optional<std::string_view> xml_value(XmlAttributes attributes, std::string_view name) {
  for (; *attributes != nullptr; attributes += 2) {
    if (attributes[0] == name) return attributes[1];
  }
  return std::nullopt;
}

class GraphmlReader {
 public:
  explicit GraphmlReader(Source& source) : source_(source), graph_(source) {}

  Graph read() {
    if (!parser_) source_.refuse(nullptr, "no memory is left to parse it");
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), guarded<&GraphmlReader::open>, guarded<&GraphmlReader::close>);
    XML_SetCharacterDataHandler(parser_.get(), guarded<&GraphmlReader::characters>);
    // XML allows nothing ahead of its declaration, but editors leave blank lines there.
    std::string_view rest = trimmed(source_.text());
    start_ = rest.data();
    while (!rest.empty()) {
      const std::string_view piece = rest.substr(0, 1 << 24);
      rest.remove_prefix(piece.size());
      if (XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), rest.empty()) !=
          XML_STATUS_OK)
        fail_parse();
    }
    if (graph_place_ == nullptr) source_.fail(source_.end(), "there is no <graph> element");
    if (declared_nodes_) source_.check_count(graph_place_, *declared_nodes_, graph_.node_count(), "node");
    if (declared_edges_) source_.check_count(graph_place_, *declared_edges_, graph_.edge_count(), "edge");
    return graph_.finish();
  }

 private:
  enum class Element { other, root, key, key_default, graph, node, node_data, edge, data, in_data };
  struct OpenEdge {
    Place place;
    std::string from;
    std::string to;
  };

  /// An exception must not unwind through Expat's C frames.
  template <auto Handler, class... Arguments>
  static void guarded(void* data, Arguments... arguments) {
    auto& reader = *static_cast<GraphmlReader*>(data);
    try {
      if (!reader.failure_) (reader.*Handler)(arguments...);
    } catch (...) {
      reader.failure_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  Place place() const {
    return std::min(start_ + std::max<XML_Index>(0, XML_GetCurrentByteIndex(parser_.get())), source_.end());
  }

  [[noreturn]] void fail_parse() const {
    if (failure_) std::rethrow_exception(failure_);
    const XML_Error error = XML_GetErrorCode(parser_.get());
    if (error == XML_ERROR_AMPLIFICATION_LIMIT_BREACH)
      source_.refuse(place(), "XML entities swell past the limit");
    const bool cut = error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN;
    source_.fail(place(), cut ? "the XML ends too soon. Is the file cut off?"
                              : fmt::format("the XML is faulty: {}", XML_ErrorString(error)));
  }

  std::string_view required(XmlAttributes attributes, std::string_view element, std::string_view name) const {
    if (const auto value = xml_value(attributes, name)) return *value;
    source_.fail(place(), fmt::format("this <{}> has no '{}'", element, name));
  }

  void open(const XML_Char* qualified_name, XmlAttributes attributes) {
    source_.check_nesting(place(), open_.size() + 1);
    std::string_view name = qualified_name;
    name.remove_prefix(name.rfind(':') + 1);
    if (open_.empty() && name != "graphml") {
      source_.fail(place(),
                   fmt::format("this is XML that starts with {}, and only GraphML is read", shown(name)));
    }
    open_.push_back(open_.empty() ? Element::root : open_child(open_.back(), name, attributes));
  }

  Element open_child(Element parent, std::string_view name, XmlAttributes attributes) {
    using enum Element;
    if (parent == root && name == "key") {
      key_ = required(attributes, name, "id");
      const std::string_view domain = xml_value(attributes, "for").value_or("all");
      node_keys_[key_] = xml_value(attributes, "attr.name").value_or(key_.c_str());
      if (domain != "edge" && domain != "all") return other;
      // yEd has no name for the key that holds an edge's drawing, whose only text is the label.
      const bool drawing = xml_value(attributes, "yfiles.type") == "edgegraphics";
      edge_keys_[key_] = xml_value(attributes, "attr.name").value_or(drawing ? "label" : key_.c_str());
      return key;
    }
    if (name == "graph" && (parent == root || parent == node)) return open_graph(parent == root, attributes);
    if (parent == graph && name == "hyperedge")
      source_.fail(place(), "a hyperedge has no place in a spanning tree");
    if (parent == graph && name == "node") {
      graph_.node(place(), open_nodes_.emplace_back(required(attributes, name, "id"), Coordinates()).first);
      return node;
    }
    if (parent == graph && name == "edge") return open_edge(attributes);
    if (parent == data || parent == in_data) return in_data;
    text_.clear();
    if (parent == key && name == "default") return key_default;
    // This is where yEd keeps a node's place.
    for (; name == "Geometry" && !open_nodes_.empty() && *attributes != nullptr; attributes += 2)
      open_nodes_.back().second.take(attributes[0], attributes[1], Rising::downwards);
    if (parent == node && name == "data") {
      key_ = xml_value(attributes, "key").value_or("");
      return node_data;
    }
    if (parent != edge || name != "data") return other;
    key_ = required(attributes, name, "key");
    return data;
  }

  Element open_graph(bool outermost, XmlAttributes attributes) {
    if (!outermost) {
      // The counts of a graph leave out the graphs nested in it, which are read as part of it here.
      declared_nodes_ = declared_edges_ = std::nullopt;
    } else {
      if (graph_place_ != nullptr)
        source_.fail(place(), "a second graph starts here. Give each a file of its own");
      graph_place_ = place();
      declared_nodes_ = whole_number(xml_value(attributes, "parse.nodes").value_or(""));
      declared_edges_ = whole_number(xml_value(attributes, "parse.edges").value_or(""));
    }
    return Element::graph;
  }

  Element open_edge(XmlAttributes attributes) {
    edge_ = {place(), std::string(required(attributes, "edge", "source")),
             std::string(required(attributes, "edge", "target"))};
    for (const auto& [name, value] : defaults_) graph_.attribute(name, value);
    for (; *attributes != nullptr; attributes += 2) {
      if (!is_one_of(attributes[0], {"id", "source", "target", "directed", "sourceport", "targetport"})) {
        graph_.attribute(attributes[0], attributes[1]);
      }
    }
    return Element::edge;
  }

  void characters(const XML_Char* text, int length) {
    if (open_.back() == Element::data || open_.back() == Element::in_data ||
        open_.back() == Element::key_default || open_.back() == Element::node_data) {
      text_.append(text, static_cast<std::size_t>(length));
    }
  }

  void close(const XML_Char*) {
    const Element element = open_.back();
    open_.pop_back();
    if (element == Element::node_data)
      open_nodes_.back().second.take(node_keys_[key_], text_, Rising::upwards);
    if (element == Element::node) {
      graph_.place(open_nodes_.back().first, open_nodes_.back().second);
      open_nodes_.pop_back();
    }
    if (element == Element::edge) graph_.edge(edge_.place, edge_.from, edge_.to);
    if (element != Element::data && element != Element::key_default) return;
    const auto known = edge_keys_.find(key_);
    const std::string& name = known == edge_keys_.end() ? key_ : known->second;
    if (element == Element::data) {
      graph_.attribute(name, text_);
    } else if (weight_rank(source_, name)) {
      defaults_[name] = text_;
    }
  }

  Source& source_;
  KeyedGraph graph_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate("UTF-8"),
                                                                       XML_ParserFree};
  std::exception_ptr failure_;
  Place start_ = nullptr;
  Place graph_place_ = nullptr;
  std::optional<std::uint64_t> declared_nodes_;
  std::optional<std::uint64_t> declared_edges_;
  std::vector<Element> open_;
  std::vector<std::pair<std::string, Coordinates>> open_nodes_;
  std::map<std::string, std::string> node_keys_;
  std::map<std::string, std::string> edge_keys_;
  std::map<std::string, std::string> defaults_;
  OpenEdge edge_{};
  std::string key_;
  std::string text_;
};

}  // namespace

bool is_graphml(const Source& source) {
  const std::string_view text = trimmed(source.text());
  if (!text.starts_with('<')) return false;
  return text.starts_with("<?") || text.starts_with("<!") || text.starts_with("<gexf") ||
         text.starts_with("<html") || text.substr(0, 32).find("graphml") != text.npos;
}

Graph read_graphml(Source& source) { return GraphmlReader(source).read(); }

}  // namespace congest::formats
