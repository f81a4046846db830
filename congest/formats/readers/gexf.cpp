// The GEXF Working Group's "GEXF Primer": the XML format of Gephi.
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
  /// By the id of the attribute.
  using Texts = std::map<std::string, std::string>;
  struct Attributes {
    Texts titles;
    Texts defaults;

    const std::string& title(const std::string& id) const {
      const auto found = titles.find(id);
      return found == titles.end() ? id : found->second;
    }
  };
  struct OpenEdge {
    Place place;
    std::string from;
    std::string to;
    bool has_weight;
    Texts values;
  };

  void open(const XmlTag& tag) {
    const std::string_view name = tag.name;
    if (name == "graph" && std::exchange(has_graph_, true)) {
      source_.fail_second_graph(tag.place);
    } else if (name == "attributes") {
      declared_ = tag.find("class") == "edge" ? &for_edges_ : &for_nodes_;
    } else if (name == "attribute") {
      attribute_ = declared_ == &for_edges_ ? tag.required(source_, "id") : tag.find("id").value_or("");
      declared_->titles[attribute_] = tag.find("title").value_or(attribute_.c_str());
      if (declared_ == &for_edges_) graph_.attribute(for_edges_.title(attribute_), "");
    } else if (name == "node") {
      node_ = tag.required(source_, "id");
      graph_.node(tag.place, node_, tag.find("label").value_or(""));
      for (const auto& [id, value] : for_nodes_.defaults)
        graph_.node_attribute(node_, for_nodes_.title(id), value);
    } else if (name == "position" && !path_.empty() && path_.back() == "node") {
      Coordinates coordinates;
      for (const auto& [axis, value] : tag.attributes) coordinates.take(axis, value, Rising::upwards);
      graph_.place(node_, coordinates);
    } else if (name == "edge") {
      open_edge(tag);
    } else if (name == "attvalue") {
      take_value(tag);
    }
    path_.emplace_back(name);
  }

  void open_edge(const XmlTag& tag) {
    if (edge_) source_.fail(tag.place, "this <edge> is inside another");
    edge_ = {tag.place, std::string(tag.required(source_, "source")),
             std::string(tag.required(source_, "target")), tag.find("weight").has_value()};
    for (const auto& [name, value] : tag.attributes) {
      if (name == "weight" || name == "label") offer(name, value);
    }
  }

  void take_value(const XmlTag& tag) {
    const std::string id(tag.find("for").value_or(tag.find("id").value_or("")));
    if (edge_) {
      const std::string_view value = tag.required(source_, "value");
      if (edge_->values.emplace(id, value).first->second != value && is_weight(for_edges_.title(id)))
        source_.fail(tag.place, "this edge's weight changes over time. Export the graph of one moment");
    } else if (path_.size() > 1 && path_[path_.size() - 2] == "node") {
      graph_.node_attribute(node_, for_nodes_.title(id), tag.find("value").value_or(""));
    }
  }

  /// An edge without a weight weighs 1 in GEXF, so no other attribute stands in unless the user names it.
  bool is_weight(std::string_view title) const {
    return source_.options().weight.empty() ? same_word(title, "weight")
                                            : weight_rank(source_, title).has_value();
  }

  void offer(std::string_view title, std::string_view value) {
    graph_.attribute(title, is_weight(title) ? value : "");
  }

  void characters(std::string_view text) {
    if (path_.back() != "default") return;
    const bool is_needed = declared_ == &for_nodes_ || is_weight(for_edges_.title(attribute_));
    if (is_needed && (declared_->defaults.size() < most_defaults || declared_->defaults.contains(attribute_)))
      declared_->defaults[attribute_] += text;
  }

  void close() {
    if (path_.back() == "edge" && edge_) {
      for (const auto& [id, value] : for_edges_.defaults) {
        if (!edge_->has_weight || !same_word(for_edges_.title(id), "weight"))
          edge_->values.emplace(id, value);
      }
      for (const auto& [id, value] : edge_->values) offer(for_edges_.title(id), value);
      graph_.edge(edge_->place, edge_->from, edge_->to);
      edge_.reset();
    }
    path_.pop_back();
  }

  Source& source_;
  KeyedGraph graph_;
  std::vector<std::string> path_;
  bool has_graph_ = false;
  Attributes for_nodes_;
  Attributes for_edges_;
  Attributes* declared_ = &for_nodes_;
  std::string attribute_;
  std::string node_;
  std::optional<OpenEdge> edge_;
};

}  // namespace

bool is_gexf(const Source& source) { return xml_root(source.text()) == "gexf"; }

Graph read_gexf(Source& source) { return GexfReader(source).read(); }

}  // namespace congest::formats
