// The token walk on ns-3's event scheduler, with one event per message and none of ns-3's packets or devices.
#include <ns3/object-factory.h>
#include <ns3/simulator.h>

#include "tests/bench/walk.hpp"

namespace {

using namespace congest;

struct Tokens {
  void arrive(NodeId node, NodeId origin) {
    const std::uint64_t now = ns3::Simulator::Now().GetTimeStep();
    const auto [to, arrival] = network.pass_on(node, now);
    ns3::Simulator::Schedule(ns3::TimeStep(arrival - now), &Tokens::arrive, this, to, origin);
    if (!network.is_over()) return;
    walk::print_end(network.sent(), now);
    ns3::Simulator::Stop();
  }

  walk::Network network;
};

}  // namespace

int main() {
  ns3::Simulator::SetScheduler(ns3::ObjectFactory("ns3::PriorityQueueScheduler"));
  Tokens tokens;
  // From inside the run, because until it starts ns-3 keeps a costly record of every Time object.
  ns3::Simulator::ScheduleNow([&tokens] {
    for (NodeId node = 0; node < walk::nodes; ++node) tokens.arrive(node, node);
  });
  ns3::Simulator::Run();
  ns3::Simulator::Destroy();
}
