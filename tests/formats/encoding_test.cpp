#include <doctest/doctest.h>
#include <zlib.h>

#include "congest/formats/readers/readers.hpp"
#include "tests/formats/reading.hpp"

namespace congest::testing {
namespace {

/// Latin-1 text as UTF-16 or UTF-32.
std::string widened(const std::string& text, std::size_t width, bool big_endian) {
  std::string bytes(text.size() * width, '\0');
  for (std::size_t at = 0; at < text.size(); ++at)
    bytes[at * width + (big_endian ? width - 1 : 0)] = text[at];
  return bytes;
}

std::string gzipped(std::string text) {
  z_stream stream{};
  deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  std::string bytes(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_out = static_cast<uInt>(bytes.size());
  deflate(&stream, Z_FINISH);
  bytes.resize(stream.total_out);
  deflateEnd(&stream);
  return bytes;
}

std::string repeated(const std::string& text, std::size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

}  // namespace

TEST_CASE("every format reads the same in every encoding, with any line ends, and gzipped") {
  for (const std::string& path : sample_paths()) {
    const std::string text = file_bytes(path);
    const std::string windows = replaced(text, "\n", "\r\n");
    for (const std::string& bytes :
         {"\xef\xbb\xbf" + text, windows, replaced(text, "\n", "\r"), "\xff\xfe" + widened(windows, 2, false),
          "\xfe\xff" + widened(text, 2, true), widened(text, 2, false), widened(text, 2, true),
          std::string("\xff\xfe\0\0", 4) + widened(text, 4, false), text.substr(0, text.size() - 1),
          "\n\n" + text + "\n\n", replaced(text, "\n", " \n"), gzipped(text), gzipped(text) + "\r\n",
          gzipped(text.substr(0, 20)) + gzipped(text.substr(20)),
          gzipped("\xff\xfe" + widened(text, 2, false))}) {
      check_cases({{bytes, five_towns}});
    }
  }
}

TEST_CASE("labels come out as UTF-8") {
  const std::string windows_1252 = "Z\xfcrich,\x80\x81,3\n";
  check_cases({
      {windows_1252, "Zürich-€\u0081:3"},
      {"\xff\xfe" + widened("Z\xfcrich,Bern,3\n", 2, false), "Zürich-Bern:3"},
      {"東京,🏠,3\n", "東京-🏠:3"},
      {"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node "
       "id='\xa3\xf3\x64\xbc'/></graph></graphml>",
       "Łódź"},
      {"Zürich,Genève,1\nBern,Z\xfcrich,2\n", "exit 2: input: line 2 is not valid UTF-8..."},
      {"\xff\xfe" + widened("a b 1\nb c 2", 2, false) + "x", "exit 2: input: line 2 is cut off..."},
  });
  CHECK(mentions(notices(windows_1252), "Windows-1252"));
}

TEST_CASE("gzip data that is cut off or damaged is refused") {
  std::string bytes = gzipped("a b 1\nb c 2\n");
  check_cases({{bytes.substr(0, bytes.size() - 3), "exit 2: input: the gzip data is cut off"},
               {bytes + "more", "exit 2: input: the gzip data is damaged..."}});
  bytes[bytes.size() - 6] ^= 1;
  check_cases({{bytes, "exit 2: input: the gzip data is damaged..."}});
}

TEST_CASE("gzip data may swell only so far") {
  const std::string megabyte = gzipped(std::string(1'000'000, '\n'));
  check_cases(
      {{gzipped("a b 1\n") + megabyte, "a-b:1"},
       {repeated(megabyte, 10'000), "exit 4: input: the gzip data swells past the limit of 256 MB..."}});
  // Data that packs no better than real graphs do may be of any size.
  const formats::Source source("input", gzipped(file_bytes(sample_paths().front())), {}, {.gzip_bytes = 10});
  CHECK(source.text().size() > 10);
}

TEST_CASE("a header that claims billions of nodes or edges is refused before it is believed") {
  for (const std::string count : {"4000000000", "99999999", "999999999999999999999999"}) {
    for (const std::string text :
         {"p sp # 1\na 1 2 3\n", "# 1\n1 2 3\n", "#\n1\n1 2 3\n", "*Vertices #\n*Edges\n",
          "SECTION Graph\nNodes #\nEND\n", "#\n0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0\n",
          "%%MatrixMarket matrix coordinate real general\n# # 1\n1 2 3\n",
          "DIMENSION: #\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n"}) {
      check_cases({{replaced(text, "#", count), "exit 4: input, line ...limit"}});
    }
    check_cases({{count + " 1\n2\n1\n", "exit 4: input, line 1...limit", {"metis"}}});
  }
  check_cases({
      {"p sp 2 9000000000000000000\na 1 2 3\n", "exit 2: input, line 1: ...but the file has 1"},
      {"*Vertices 100000\n*Matrix\n0 1\n", "exit 2: input, line 2: the file is too short..."},
  });
}

TEST_CASE("endless nesting is refused") {
  for (const std::string& text :
       {repeated("[", 100'000), repeated("{\"a\":", 100'000), "graph [" + repeated(" a [", 100'000),
        "<graphml>" + repeated("<a>", 100'000), "graph " + repeated("{", 100'000)}) {
    check_cases({{text, "exit 4: input, line 1: the nesting is deeper than the limit of 200 levels"}});
  }
}

TEST_CASE("XML entities and DOT subgraphs may multiply only so far") {
  std::string xml = "<!DOCTYPE graphml [<!ENTITY e0 'tenletters'>";
  for (int level = 1; level < 10; ++level) {
    xml += "<!ENTITY e" + std::to_string(level) + " '" +
           repeated("&e" + std::to_string(level - 1) + ";", 10) + "'>";
  }
  check_cases(
      {{xml + "]><graphml>&e9;</graphml>", "exit 4: input, line 1: XML entities swell past the limit"}});

  std::string nodes;
  for (int node = 0; node < 100; ++node) nodes += ' ' + std::to_string(node);
  formats::Source source("input", "graph {{" + nodes + "} -- {" + nodes + "}}", {}, {.implied_items = 100});
  CHECK_THROWS_AS(formats::read_source(source), ResourceError);
  check_cases({{"graph { a -- b }", "a-b:1"}});
}

}  // namespace congest::testing
