#pragma once

// The walk that tokens.cpp, bare_wheel.cpp and ns3_tokens.cpp all make. Each of 10,000 nodes of mean degree 8
// starts a token, and passes on every token that it gets to a random neighbour, over FIFO links with random
// delays.

#include <fmt/format.h>

#include "congest/families.hpp"
#include "congest/settings.hpp"
#include "congest/support/random.hpp"

namespace congest::walk {

inline constexpr NodeId nodes = 10'000;
inline constexpr std::uint64_t seed = 1;
/// The walk ends with the first message beyond these.
inline constexpr std::uint64_t messages = 20'000'000;

inline Graph graph() { return generate_graph({"sparse", nodes, seed, 8}); }

/// The time shows whether two programs made the same walk.
inline void print_end(std::uint64_t sent, std::uint64_t time) {
  std::puts(fmt::format(R"({{"messages": {}, "time": {}}})", sent, time).c_str());
}

/// The nodes and links of the two baselines, which differ only in their queues. It draws the same random
/// numbers as congestsim, but packs, checks and charges nothing.
class Network {
 public:
  struct Hop {
    NodeId to;
    std::uint64_t arrival;
  };

  Network() {
    const Graph links = graph();
    RowBuffer buffer;
    for (NodeId node = 0; node < nodes; ++node) {
      const std::uint64_t private_seed = Random(seed, ~std::uint64_t{node}).next();
      nodes_.push_back({Random(private_seed), static_cast<std::uint32_t>(links_.size()), links.degree(node)});
      for (const NodeId neighbour : links.row(node, buffer).neighbours) links_.push_back({neighbour, 0});
    }
  }

  Hop pass_on(NodeId node, std::uint64_t now) {
    Sender& sender = nodes_[node];
    Link& link = links_[sender.first_link + sender.random.below(sender.degree)];
    const auto drawn = static_cast<std::uint32_t>(now + 1 + delays_.below(longest_uniform_delay));
    link.last_arrival = std::max(link.last_arrival, drawn);
    ++sent_;
    return {link.to, link.last_arrival};
  }

  std::uint64_t sent() const { return sent_; }
  bool is_over() const { return sent_ > messages; }

 private:
  struct Sender {
    Random random;
    std::uint32_t first_link;
    NodeId degree;
  };
  struct Link {
    NodeId to;
    std::uint32_t last_arrival;
  };

  std::vector<Sender> nodes_;
  std::vector<Link> links_;
  Random delays_{seed, 2};
  std::uint64_t sent_ = 0;
};

}  // namespace congest::walk
