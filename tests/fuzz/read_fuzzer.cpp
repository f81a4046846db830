// The libFuzzer target of one reader, which FUZZ_FORMAT names. With "detect", the content chooses the reader.
// Any input has to give a usable graph, or one of our errors in words that are safe to print.

#include <array>
#include <cstdint>
#include <cstdlib>

#include "congest/error.hpp"
#include "congest/formats/readers/readers.hpp"
#include "congest/support/text.hpp"

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

void require_printable(std::string_view message) { require(congest::printable(message) == message); }

/// The size picks the options, so that every seed stays a valid file.
congest::ReadOptions options_for(std::size_t size) {
  constexpr std::string_view format = FUZZ_FORMAT;
  congest::ReadOptions options{format == "detect" ? "" : std::string(format)};
  if (format == "edges" && size % 3 == 0) options.format = "counted-edges";
  options.weight = std::array{"", "", "", "", "none", "cost", "1"}[size % 7];
  options.no_edge = std::array{"", "", "none", "1", "inf"}[size % 5];
  options.ends = std::array{"", "", "", "", "", "", "", "", "2,3", "0,1", "target,source"}[size % 11];
  return options;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  // Low limits keep each run short, and get the checks of the limits exercised.
  const congest::formats::Limits limits{
      .implied_items = 100, .nesting = 20, .gzip_bytes = 10'000, .gzip_ratio = 2};
  try {
    congest::formats::Source source("fuzz", std::string(data, data + size), options_for(size), limits);
    const congest::LoadedGraph loaded = congest::formats::read_source(source);
    for (const std::string& notice : loaded.notices) require_printable(notice);
    const congest::WeightRange range = loaded.graph.weight_range();
    std::vector<congest::Edge> edges;
    loaded.graph.for_each_edge([&](const congest::Edge& edge) {
      require(range.lowest <= edge.weight && edge.weight <= range.highest);
      edges.push_back(edge);
    });
    require(edges.size() == loaded.graph.edge_count());
    require(!loaded.graph.origin().scale.format_total(edges).empty());
  } catch (const congest::Error& error) {
    require(std::string_view(error.what()).starts_with("fuzz"));
    require_printable(error.what());
  }
  return 0;
}
