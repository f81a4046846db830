#include "congest/builtin.hpp"

namespace congest {

#define ALGORITHM(space, function) \
  namespace space {                \
  Algorithm function();            \
  }
#include "algorithms/catalogue.inc"
#undef ALGORITHM

namespace {

Algorithm threaded(Algorithm algorithm) {
  algorithm.threads_by_default = true;
  return algorithm;
}

}  // namespace

const Catalogue& builtin_catalogue() {
  static const Catalogue catalogue{
#define ALGORITHM(space, function) threaded(space::function()),
#include "algorithms/catalogue.inc"  // NOLINT(readability-duplicate-include)
#undef ALGORITHM
  };
  return catalogue;
}

}  // namespace congest
