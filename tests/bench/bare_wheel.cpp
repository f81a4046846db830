// The token walk on a timing wheel and nothing else: the least work that any simulator of it has to do.
#include <array>
#include <bit>

#include "tests/bench/walk.hpp"

int main() {
  using namespace congest;
  struct Token {
    NodeId to;
    NodeId origin;
  };
  walk::Network network;
  std::array<std::vector<Token>, std::bit_ceil(longest_uniform_delay + 1)> wheel;
  for (NodeId node = 0; node < walk::nodes; ++node) wheel[0].push_back({node, node});
  for (std::uint64_t now = 0;; ++now) {
    std::vector<Token>& due = wheel[now % wheel.size()];
    for (const Token token : due) {
      const auto [to, arrival] = network.pass_on(token.to, now);
      wheel[arrival % wheel.size()].push_back({to, token.origin});
      if (network.is_over()) {
        walk::print_end(network.sent(), now);
        return 0;
      }
    }
    due.clear();
  }
}
