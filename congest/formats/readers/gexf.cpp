// The GEXF Working Group's "GEXF Primer": the XML format of Gephi.

#include <fmt/format.h>

#include <map>

#include "congest/formats/build/keyed_graph.hpp"
#include "congest/formats/readers/readers.hpp"
#include "congest/formats/text/xml.hpp"

namespace congest::formats {
namespace {

class GexfReader {
 public:
  explicit GexfReader(Source& source) : source_(source), graph_(source) {}

  Graph read() {
    parse_xml(source_, "gexf",
              {[this](const XmlTag& tag) { open(tag); }, [this](std::string_view text) { characters(text); },
               [this] { close(); }});
    graph_.default_to_unit_weight();
    return graph_.finish();
  }

 private:
  struct Declared {
    std::string title;
    std::string usual;
  };
  struct OpenEdge {
    Place place;
    std::string from;
    std::string to;
    bool has_weight;
    /// By the id of the attribute.
    std::map<std::string, std::string> values;
  };

  void open(const XmlTag& tag) {
    const std::string_view name = tag.name;
    if (name == "graph" && std::exchange(has_graph_, true)) {
      source_.fail_second_graph(tag.place);
    } else if (name == "attributes") {
      declares_for_edges_ = tag.find("class") == "edge";
    } else if (name == "attribute") {
      const std::string id(declares_for_edges_ ? tag.required(source_, "id") : tag.find("id").value_or(""));
      last_declared_ = &(declares_for_edges_ ? declared_ : declared_for_nodes_)[id];
      *last_declared_ = {std::string(tag.find("title").value_or(id.c_str()))};
    } else if (name == "node") {
      node_ = tag.required(source_, "id");
      graph_.node(tag.place, node_, tag.find("label").value_or(""));
      for (const auto& [id, declared] : declared_for_nodes_)
        graph_.node_attribute(node_, declared.title, declared.usual);
    } else if (name == "position" && !path_.empty() && path_.back() == "node") {
      Coordinates coordinates;
      for (const auto& [axis, value] : tag.attributes) coordinates.take(axis, value, Rising::upwards);
      graph_.place(node_, coordinates);
    } else if (name == "edge") {
      open_edge(tag);
    } else if (name == "attvalue" && edge_) {
      const std::string id(tag.find("for").value_or(tag.find("id").value_or("")));
      const std::string_view value = tag.required(source_, "value");
      if (edge_->values.emplace(id, value).first->second != value && weight_rank(source_, title_of(id)))
        source_.fail(tag.place, "this edge's weight changes over time. Export the graph of one moment");
    } else if (name == "attvalue" && path_.size() > 1 && path_[path_.size() - 2] == "node") {
      const std::string id(tag.find("for").value_or(tag.find("id").value_or("")));
      const auto declared = declared_for_nodes_.find(id);
      graph_.node_attribute(node_, declared == declared_for_nodes_.end() ? id : declared->second.title,
                            tag.find("value").value_or(""));
    }
    path_.emplace_back(name);
  }

  void open_edge(const XmlTag& tag) {
    if (edge_) source_.fail(tag.place, "this <edge> is inside another");
    edge_ = {tag.place, std::string(tag.required(source_, "source")),
             std::string(tag.required(source_, "target")), tag.find("weight").has_value()};
    for (const auto& [name, value] : tag.attributes) {
      if (name == "weight" || name == "label") graph_.attribute(name, value);
    }
  }

  const std::string& title_of(const std::string& id) const {
    const auto found = declared_.find(id);
    return found == declared_.end() ? id : found->second.title;
  }

  void characters(std::string_view text) {
    if (path_.back() == "default" && last_declared_ != nullptr) last_declared_->usual += text;
  }

  void close() {
    if (path_.back() == "edge" && edge_) {
      for (const auto& [id, declared] : declared_) {
        if (!edge_->has_weight || !same_word(declared.title, "weight"))
          edge_->values.emplace(id, declared.usual);
      }
      for (const auto& [id, value] : edge_->values) graph_.attribute(title_of(id), value);
      graph_.edge(edge_->place, edge_->from, edge_->to);
      edge_.reset();
    }
    path_.pop_back();
  }

  Source& source_;
  KeyedGraph graph_;
  std::vector<std::string> path_;
  bool has_graph_ = false;
  bool declares_for_edges_ = false;
  std::map<std::string, Declared> declared_;
  std::map<std::string, Declared> declared_for_nodes_;
  Declared* last_declared_ = nullptr;
  std::string node_;
  std::optional<OpenEdge> edge_;
};

}  // namespace

bool is_gexf(const Source& source) { return xml_root(source.text()) == "gexf"; }

Graph read_gexf(Source& source) { return GexfReader(source).read(); }

}  // namespace congest::formats
