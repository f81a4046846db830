#include <doctest/doctest.h>

#include <algorithm>
#include <map>

#include "congest/support/random.hpp"
#include "tests/formats/reading.hpp"

namespace congest::testing {

TEST_CASE("an edge list reads the same however it is laid out") {
  for (const char* text : {
           "a b 1.5\nb c 2\n",
           "  a   b\t1.5\n\nb\tc 2",
           "a\tb\t1.5\nb\tc\t2\n",
           "a\t\tb\t1.5\nb\tc\t2\n",
           "a b\t1.5\nb c\t2\n",
           "a, b, 1.5\nb, c, 2\n",
           "a,b,1.5,\nb,c,2,\n",
           "a|b|1.5\nb|c|2\n",
           "a;b;1,5\nb;c;2\n",
           "a b 1,5\nb c 2,0\n",
           "sep=;\na;b;1,5\nb;c;2\n",
           "\"a\",\"b\",\"1,5\"\n\"b\",\"c\",\"2\"\n",
           "'a' 'b' 1.5\n\"b\" c 2\n",
           "SOURCE,Target,wEIGHT\na,b,1.5\nb,c,2\n",
           "weight to from\n1.5 b a\n2 c b\n",
           "u v w\na b 1.5\nb c 2\n",
           ",source,target,weight\n0,a,b,1.5\n1,b,c,2\n",
           "Id,Weight,City 1,City 2\n7,1.5,a,b\n8,2,b,c\n",
           "Source,Target,Type,Id,Label,Weight\na,b,Undirected,0,,1.5\nb,c,Undirected,1,,2\n",
           "# weight source target\n1.5 a b\n2 b c\n",
           "Roads of the north, 2020\n\nsource,target,weight\n,,\na,b,1.5\n\nb,c,2\n",
           "Roads,,\nMade on,Monday,\nRows,2,\n,,\nsource,target,weight\na,b,1.5\nb,c,2\n",
           "Roads of the north\na b 1.5\nb c 2\n",
           "My road map\na b 1.5\nb c 2\n",
           "# one\n% two\n// three\na b 1.5 # four\n  # five\nb c 2\n",
           "a,b,1.5 # four, or so\nb,c,2\n",
           "3 2\na b 1.5\nb c 2\n",
           "3\nsource target weight\na b 1.5\nb c 2\n",
           "(a, b, 1.5)\n('b', \"c\", 2),\n",
           "[('a', 'b', 1.5), ('b', 'c', 2)]",
           "[\n  [\n    \"a\",\n    \"b\",\n    1.5\n  ],\n  [\n    \"b\",\n    \"c\",\n    2\n  ]\n]\n",
           "[('a', 'b', {'weight': 1.5}), ('b', 'c', {'weight': 2})]\n",
           "a b {'colour': 'red', 'weight': 1.5}\nb c {'weight': 2, 'note': '}, #'}\n",
           "a,b,{'weight': 1.5, 'x': 1}\nb,c,{\"weight\": 2}\n",
           "a b 15e-1 1700000000\nb c +2. 1700000001\n",
       }) {
    check_cases({{text, "a-b:1.5 b-c:2"}});
  }
}

TEST_CASE("labels are kept as they are, and ids follow numbers or first appearance") {
  check_cases({
      {"10 9 1\n9 100000000000000000000 2\n", "9-10:1 9-100000000000000000000:2"},
      {"10 9 1\n9 x 2\n", "10-9:1 9-x:2"},
      {"8 007 1\n007 7 2\n", "007-7:2 007-8:1"},
      {"1 -1 1\n", "1--1:1"},
      {"2.0 1.0 5\n1 3.000e+00 6\n", "1-2:5 1-3:6"},
      {"New York,Route 66,1\nRoute 66,\"a,\"\"b\"\"\nc\",2\n", "New York-Route 66:1 Route 66-a,\"b\"\nc:2"},
      {"New York\tSan Jose, CA\t1\n", "New York-San Jose, CA:1"},
      {"'s-Hertogenbosch 't-Zand 1\n", "'s-Hertogenbosch-'t-Zand:1"},
      {"(0, 0) (0, 1) {'weight': 2}\n", "(0, 0)-(0, 1):2"},
      {"source target 1\ntarget u 2\n", "source-target:1 target-u:2"},
      {"u v\nv w\n", "u-v:1 v-w:1"},
      {"Table 2\n1 2 3\n", "1-2:3"},
      {"p q 3\nc d 4\n", "p-q:3 c-d:4"},
      {"graph tree 3\n", "graph-tree:3"},
  });
  CHECK(parse_graph("0 1 5\n2 1 6\n").graph.origin().labels.empty());
  CHECK(mentions(notices("a,b,1\n#tag,b,2\n"), "Skipped 1 comment line shaped like edges, from line 2"));
}

TEST_CASE("any finite weight is an edge, and stays exact") {
  check_cases({
      {"a b 0\nb c -3\nc d 1e-12\n", "a-b:0 b-c:-3 c-d:0.000000000001"},
      {"a b 7\nb c 7\n", "a-b:7 b-c:7"},
      {"a b 9223372036854775807\nb c 9223372036854775806\nc d -9223372036854775808\n",
       "a-b:9223372036854775807 b-c:9223372036854775806 c-d:-9223372036854775808"},
      {"a b 0.1\nb c 0.100000000000000001\n", "a-b:0.1 b-c:0.100000000000000001"},
      {"a b \u22122\nb c -0.0\nc d .5\nd e 1E3\n", "a-b:-2 b-c:0 c-d:0.5 d-e:1000"},
      {"a b 9e18\nb c 1e-12\nc d 1e300\nd e 9000000000000000000.0\n",
       "a-b:9e+18 b-c:1e-12 c-d:1e+300 d-e:9e+18"},
      {"a b 9223372036854775807\nb c 9223372036854775806\nc d 0.5\n",
       "exit 2: input: two different weights..."},
      {"a b 1.00000000000000000000001\nb c 1.00000000000000000000002\n",
       "exit 2: input: two different weights..."},
      {"a b 1\nb c 1e999\n", "exit 2: input, line 2: ...outside the range"},
      {"a b 1\nb c 1e-999\n", "exit 2: input, line 2: ...outside the range"},
  });
  const Graph huge = parse_graph("a b 9223372036854775807\nb c 9223372036854775806\n").graph;
  CHECK(huge.origin().scale.format_total(reference_forest(huge)) == "18446744073709551613");
}

TEST_CASE("the lightest of parallel edges is kept and loops are dropped, with one notice") {
  const std::string text = "a b 3\nb a 2\na b 5\nc c 0.001\n";
  CHECK(outcome(text) == "a-b:2 c");
  CHECK(notices(text) == "Dropped 2 parallel or opposite edges (the lightest is kept) and 1 self-loop.");
  CHECK(notices("a b 3\n").empty());
}

TEST_CASE("a long shuffled list gives the lightest edge of each pair") {
  for (const NodeId spread : {1U, 70U}) {
    Random random(spread);
    std::map<std::pair<NodeId, NodeId>, int> lightest;
    std::string text;
    for (int edge = 0; edge < 20'000; ++edge) {
      // A few hubs make blocks large enough for the radix sort.
      const NodeId a = random.below(edge % 2 == 0 ? 8U : 3000U) * spread;
      const NodeId b = random.below(3000U) * spread;
      const int weight = random.below(1000);
      if (a == b) continue;
      text += std::to_string(a) + ' ' + std::to_string(b) + ' ' + std::to_string(weight) + '\n';
      int& best = lightest.try_emplace(std::minmax(a, b), weight).first->second;
      best = std::min(best, weight);
    }
    std::string expected;
    for (const auto& [pair, weight] : lightest) {
      expected +=
          ' ' + std::to_string(pair.first) + '-' + std::to_string(pair.second) + ':' + std::to_string(weight);
    }
    CHECK((outcome(text) == expected.substr(1)));
  }
}

TEST_CASE("the short cut for rows of numbers reads what the long way does") {
  const std::vector<std::string> names{"0",        "7",         "07", "42", "999", "1234567",
                                       "12345678", "123456789", "1:", "1/", "1é"};
  const std::vector<std::string> weights{"0",  "5",    "050", "99999999", "100000000",
                                         "-3", "2.50", "1e2", "4 # x"};
  Random random(1);
  for (const std::string separator : {" ", "\t", ",", ";"}) {
    std::string text = "1 2 3\n";
    for (int edge = 0; edge < 60; ++edge) {
      for (int end = 0; end < 2; ++end) text += names[random.below(names.size())] + ' ';
      text += weights[random.below(weights.size())] + '\n';
    }
    text = replaced(replaced(text, " # x", "_"), " ", separator);
    text = replaced(text, "_", " # x");
    // A row that ends in a space is not plain.
    CHECK(outcome(text) == outcome(replaced(text, "\n", " \n")));
    CHECK(!outcome(text).starts_with("exit"));
  }
  const std::string more = "5 6 7\n6 7 8\n7 8 9\n8 9 1\n9 10 2\n";
  check_cases({{"1 2 3\n2 3 4-\n" + more, "exit 2: input, line 2: the weight '4-' is not a number..."},
               {"1 2 3\n2 3 4 5\n" + more, "exit 2: input, line 2: this line has 4 cells..."},
               {"1 2 3\n2 3 4\n" + more, "1-2:3 5-6:7 6-7:8 7-8:9 8-9:1 9-10:2 3", {.no_edge = "4"}}});
}

TEST_CASE("a reading that may surprise gets a notice") {
  CHECK(notices("1 2 5\n2 NaN 6\n3 4 7\n") ==
        "Most nodes are whole numbers, but 'NaN' was read as a node too.");
  CHECK(notices("1 a 5\n2 b 6\n1 b 7\n").empty());
  CHECK(mentions(notices("a;b;300\nb;c;1.250\n"), "from line 2 on, were read as decimal marks"));
  CHECK(notices("a;b;1.250\nb;c;2.5\n").empty());
  CHECK(notices("a,b,1.250\n").empty());
}

TEST_CASE("count lines declare nodes, and have to agree with the edges") {
  check_cases({
      {"4 1\n1 2 5\n", "1-2:5 3 4"},
      {"4\n1\n0 2 5\n", "0-2:5 1 3"},
      {"4\n0 2 5\n", "0-2:5 1 3"},
      {"2 0\n", "1 2", {"counted-edges"}},
      {"2\na b 5\nc d 6\n", "a-b:5 c-d:6"},
      {"source,target,weight\na,b,1\nc,,\n", "a-b:1 c"},
      {"4 5\n1 2\n1 3\n1 4\n2 3\n3 4\n", "1-2:1 1-3:1 1-4:1 2-3:1 3-4:1"},
      {"3 2\n1 2\n1 3\n", "exit 2: input, line 1: ...--input-format edges or --input-format counted-edges"},
      {"3 2\n1 2\n1 3\n", "1-2:1 1-3:1 2-3:1", {"edges"}},
      {"3 2\n1 2\n1 3\n", "1-2:1 1-3:1", {"counted-edges"}},
      {"3 3\n1 2 5\n2 3 6\n",
       "exit 2: input, line 1: this line declares 3 edges, but the file has 2. Is it cut off?"},
      {"2 2\n1 2 5\n2 3 6\n", "exit 2: input, line 1: this line declares 2 nodes, but the edges name 3"},
      {"5 1\na b 5\n", "exit 2: input, line 1: this line declares 5 nodes, but the edges name 2..."},
  });
}

TEST_CASE("the weight comes from the best named column, with a notice") {
  for (const std::string name : {"value", "dist", "Distance", "length", "COST", "label", "Distance (km)"}) {
    const std::string text = "from,to,year," + name + "\na,b,1999,3\n";
    CHECK(outcome(text) == "a-b:3");
    CHECK(mentions(notices(text), "weights come from the column '" + name + "'"));
  }
  check_cases({
      {"from,to,cost,weight\na,b,1,2\n", "a-b:2"},
      {"from,to,cost,weight\na,b,1,2\n", "a-b:1", {.weight = "Cost"}},
      {"from,to,label,cost\na,b,5,2\n", "a-b:2"},
      {"from,to,label\na,b,friend\n", "a-b:1"},
      {"from,to,km\na,b,9\n", "a-b:9"},
      {"from,to,id\na,b,9\n", "a-b:1"},
      {"from,to,km,min\na,b,9,4\n", "a-b:9", {.weight = "km"}},
      {"from,to,Weight,weight\na,b,1,2\n", "a-b:2"},
      {"a b {'toll': nan, 'name': None, 'weight': np.float64(2.5), 'Weight': 7}\n", "a-b:2.5"},
      {"from,to,km\na,b,9\n", "exit 2: input, line 1: --weight 'm' names no column...'km'", {.weight = "m"}},
      {"a b 5 6\n", "a-b:6", {.weight = "4"}},
      {"a b 5\nb c\nc d NaN\n", "a-b:1 b-c:1 c-d:1", {.weight = "none"}},
      {"a b {'cost': 4}\n", "a-b:4"},
      {"a b {}\n", "a-b:1"},
      {"a b 5\nb c -1\n", "a-b:5 c", {.no_edge = "-1"}},
      {"a b 5\nb c inf\n", "a-b:5 c", {.no_edge = "inf"}},
  });
  CHECK(notices("a b\n") == "The file has no weights, so every weight is 1.");
  CHECK(mentions(notices("from,to,km\na,b,9\n"), "the weights come from the column 'km'"));
  CHECK(mentions(notices("from,to,km,min\na,b,9,4\n"),
                 "every weight is 1. --weight can choose from 'km', 'min'."));
}

TEST_CASE("a faulty edge is refused with its line, even where it could pass for a header") {
  check_cases({
      {"a b 1\nb c NaN\n", "exit 2: input, line 2: the weight 'NaN' is not a number"},
      {"x y nan\nb c 1\n", "exit 2: input, line 1: the weight 'nan' is not a number"},
      {"a b\nb c 1\nc d 2\n", "exit 2: input, line 1: this edge has no weight...--weight none"},
      {"a,b,oops\nb,c,1\n", "exit 2: input, line 1: the weight 'oops' is not a number"},
      {"a b 1\nb c 2\n\nc d\n", "exit 2: input, line 4: this edge has no weight..."},
      {"a b\nb c\nc d 1\n", "exit 2: input, line 3: this edge has a weight, though others have none..."},
      {"a b {'weight': 1}\nb c {}\n", "exit 2: input, line 2: this edge has no 'weight'..."},
      {"a b {'weight': 1}\nb c {'weight': 1\n", "exit 2: input, line 2: ...not a whole dictionary"},
      {"source,target,weight\r\na,b,1\r\nb,c,\r\n", "exit 2: input, line 3: this edge has no weight..."},
      {"source,target,weight\na,b,1\nb", "exit 2: input, line 3: an edge needs two nodes..."},
      {"source,target,weight\na,b,1\nb,\"c", "exit 2: input, line 3: a quote is opened..."},
      {"source,target,weight\na,b,1\nb,c,2,5\n", "exit 2: input, line 3: this line has 4 cells..."},
      {"source,target,weight\n", "exit 2: input, line 1: there are no edges below the header"},
      {"source,target,weight,weight\na,b,1,2\n", "exit 2: input, line 1: two columns are named 'weight'"},
      {"(0, 1, 7)\n(1, 2, 1", "exit 2: input, line 2: a bracket is opened..."},
      {"[(0, 1, 7),\n(1, 2, 1),\n", "exit 2: input, line 2: a bracket is opened..."},
      {"a\tb\t1,250\nb\tc\t300\n", "exit 2: input, line 1: '1,250' reads two ways..."},
      {"a;b;1.250\nb;c;2,5\n", "exit 2: input, line 2: '2,5' has a comma..."},
      {"0.5 0.25\n0.75 0.5\n0.1 0.9\n", "exit 2: input, line 1: ...--input-format edges"},
  });
}

}  // namespace congest::testing
