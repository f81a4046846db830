#include <cmath>

#include "algorithms/bounds.hpp"
#include "algorithms/clique/constant/constant.hpp"

namespace congest::constant {
namespace {

std::vector<Bound> bounds(const Report& report) {
  const Roles roles(report.graph.nodes);
  const double n = roles.n;
  const double messages = 9 * n * n + 9 * n * roles.s;
  return {at_most("rounds", "15, or 16 if n is 2, 3, 5, 7, 8, 13 or 14", roles.pairs() > roles.n ? 16 : 15,
                  node_rounds(report)),
          at_most("messages", "9 n^2 + 9ns, for s = ceil(n / floor(sqrt n))", messages, report.messages),
          at_most("bits", "(9 n^2 + 9ns) (5 + 2 id_bits + weight_bits)", messages * (5 + edge_bits(report)),
                  report.bits),
          at_most("fullest link", "9 + 4 id_bits + weight_bits",
                  9 + 2.0 * report.widths.id_bits + edge_bits(report), report.fullest_link.bits)};
}

/// A batch has about sq edges. Each but the first has a team of s rows, which hold a few numbers for every
/// node.
double memory_bytes(GraphSize size) {
  const Roles roles(size.nodes);
  const auto edges = static_cast<double>(size.edges);
  const double n = size.nodes;
  const double rows = std::clamp(std::ceil(edges / roles.s / roles.q - 1) * roles.s, 0.0, n);
  return 12 * n * rows + 60 * edges + 1500 * n;
}

std::vector<Term> glossary() {
  return {{"1: weights out",
           "Each node sends the weight of each edge to a higher id to a different relay. The two ids name "
           "the edge."},
          {"2: to the handlers",
           "Each relay passes each weight on to the handler of the two groups that the edge joins."},
          {"3: thin",
           "Each handler keeps only the minimum spanning forest of its edges, roots it, and tells each node "
           "its parent."},
          {"4: own",
           "Each node now owns the edges to its parents. It sends its j-th lightest to sorter j, and tells "
           "the parents."},
          {"5: sample",
           "Each sorter sorts its edges, and hands about one in sqrt n of them to a different node each, as "
           "samples."},
          {"6: announce samples",
           "Those nodes broadcast the samples, from which every node cuts the edges by weight into the same "
           "batches."},
          {"7: to the teams",
           "Each node sends its j-th edge to row j of its batch's team, and of every heavier batch's team. "
           "It tells each team its degree in the lighter batches."},
          {"8: best neighbours",
           "Each row tells each end of its lighter edges that end's neighbour of highest degree. It also "
           "spreads its part of the batch over other nodes."},
          {"9: first pick",
           "For each team, each node picks its neighbour of highest degree, and tells all the rows. Batches "
           "start to reach the captains."},
          {"10: dissent",
           "Each row tells each end of its lighter edges of a neighbour that did not pick that end, if it "
           "knows one."},
          {"11: second pick",
           "For each team, each node picks one neighbour that did not pick it, and tells all the rows."},
          {"12: link clumps",
           "The picks join nodes into clumps. Row j merges clumps along its edges, and tells member j of "
           "each merged clump where it belongs."},
          {"13: links to captains",
           "Each node passes those links to the captains, which then know the components of all lighter "
           "batches."},
          {"14: Kruskal",
           "Each captain runs Kruskal's algorithm on its batch, starting from those components, and hands "
           "each accepted edge to a different node."},
          {"15: announce the tree", "Those nodes broadcast the accepted edges, which are the tree."},
          {"phase 1",
           "Phase 1 thins the graph to about n^1.5 edges. The ids are cut into about sqrt n groups, and each "
           "pair of groups has a handler."},
          {"phase 2", "Phase 2 cuts the remaining edges by weight into about sqrt n batches."},
          {"phase 3",
           "In phase 3, each batch has a team of consecutive ids, which finds the components of all lighter "
           "batches."},
          {"phase 4", "In phase 4, each batch gives its part of the tree, all at the same time."},
          {"group", "Consecutive ids. The handler of the groups a <= b is node b(b + 1)/2 + a."},
          {"thinned graph", "The edges that the handlers keep. The others cannot be in the tree."},
          {"batch",
           "Edges of similar weight, with the lightest in batch 0. Step 14 leaves only the accepted ones."},
          {"team", "Team k works for batch k, on the edges of all lighter batches."},
          {"handler",
           "Gets all the edges between two groups of ids, and drops those that are the heaviest on a cycle."},
          {"sorter", "Sorter j gets the j-th lightest edge of every node, and takes samples of them."},
          {"row",
           "Row j of a team gets the j-th lightest edge of every node, if it is in the team's batch or a "
           "lighter one."},
          {"captain",
           "Row 0 of a team. It collects the team's batch, and decides which of its edges are in the tree."},
          {"picks joined",
           "A clump is a set of nodes that picks connect. Where a team's graph has fewer components than "
           "clumps, links are needed."},
          {"Kruskal", "An edge is accepted if it joins two components of all lighter edges."},
          {"Weight", "The weight of an edge, whose ends follow from the sender's and the receiver's ids."},
          {"Parent", "The receiver's parent in a handler's forest."},
          {"Kept", "The sender owns its edge to the receiver."},
          {"Slot", "One of the sender's owned edges."},
          {"Carry", "An edge on its way: a sample, part of a batch, or a tree edge."},
          {"Announce", "A sample or a tree edge, for every node."},
          {"Degree", "How many edges the sender has in the batches below this team's."},
          {"Old", "An edge that the sender owns, from a batch below this team's."},
          {"Best", "The receiver's neighbour of highest degree, over this row's edges."},
          {"Batch", "An edge of the sender's team's batch, to pass on to its captain."},
          {"Pick", "A neighbour that the sender joins, in this team's graph."},
          {"Dissent", "A neighbour of the receiver whose first pick is another node."},
          {"Link", "The clump of the node that got this is joined to the clump of this name."},
          {"against loglogn",
           "constant takes 15 rounds, or 16 on a few graphs of under 15 nodes. On random weights loglogn "
           "takes fewer at every size that can be run, and sends under a third of the bits."}};
}

std::vector<Algorithm::Line> pseudocode() {
  return {{"thin the graph:"},
          {"   1  send each weight to a relay", {"1: weights out"}},
          {"   2  as relay, pass it to its groups' handler", {"2: to the handlers"}},
          {"   3  as handler, keep the minimum forest", {"3: thin"}},
          {"   4  send my j-th kept edge to sorter j", {"4: own"}},
          {"cut the edges into batches:"},
          {"   5  as sorter, hand out samples", {"5: sample"}},
          {"   6  broadcast them: they start the batches", {"6: announce samples"}},
          {"in each team, find the lighter edges' components:"},
          {"   7  send my j-th edge to row j", {"7: to the teams"}},
          {"   8  as row, name neighbours of high degree", {"8: best neighbours"}},
          {"   9  pick my neighbour of highest degree", {"9: first pick"}},
          {"   10  as row, name neighbours that picked another", {"10: dissent"}},
          {"   11  pick one of those too", {"11: second pick"}},
          {"   12  as row, link the picks' clumps", {"12: link clumps"}},
          {"   13  pass the links to the captain", {"13: links to captains"}},
          {"   meanwhile, relay the batch to the captain", {"batch relayed"}},
          {"in all batches at once:"},
          {"   14  as captain, run Kruskal's algorithm", {"14: Kruskal"}},
          {"   15  broadcast the accepted edges", {"15: announce the tree"}}};
}

}  // namespace

Algorithm definition() {
  return define_algorithm<Constant>({
      .name = "constant",
      .model = Model::clique,
      .summary = "runs Kruskal's algorithm on sqrt n batches of edges at once: 15 or 16 rounds",
      .source = "after Nowicki, \"A Deterministic Algorithm for the MST Problem in Constant Rounds of "
                "Congested Clique\"; the 15 rounds are this project's figure",
      .glossary = glossary(),
      .bounds = bounds,
      .memory_bytes = memory_bytes,
      .pseudocode = pseudocode(),
      .other_names = {"nowicki", "o1"},
      .needs_ids = "it shares out the work among the nodes by their ids",
  });
}

}  // namespace congest::constant
