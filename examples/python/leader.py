from collections.abc import Sequence

import congestsim
import networkx
from congestsim import AsyncNode, AsyncProgram, Graph, Id, Message, NodeOutput


class Wave(Message):
    candidate: Id


class Elected(Message):
    pass


class Leader(AsyncProgram):
    """Each node starts a wave, and lower ids extinguish higher ones. Only the lowest id's wave comes back."""

    messages = [Wave, Elected]

    def on_wake(self, node: AsyncNode) -> None:
        self.follow(node, node.id, parent=None)
        if node.degree == 0:
            self.finish(node)

    def on_message(self, node: AsyncNode, sender: int, message: Wave | Elected) -> None:
        if isinstance(message, Elected):
            return self.finish(node)
        if message.candidate < self.best:
            self.follow(node, message.candidate, sender)
        self.heard += message.candidate == self.best
        if message.candidate == self.best and self.heard == node.degree:
            if self.parent is None:
                return self.finish(node)
            node.send(self.parent, message)

    def follow(self, node: AsyncNode, candidate: int, parent: int | None) -> None:
        self.best, self.parent, self.heard = candidate, parent, 0
        node.multicast([neighbour for neighbour in node.edges if neighbour != parent], Wave(candidate))

    def finish(self, node: AsyncNode) -> None:
        node.output("leader", self.best)
        node.broadcast(Elected())
        node.halt()

    @staticmethod
    def check(graph: Graph, outputs: Sequence[NodeOutput]) -> str | None:
        by_id = networkx.Graph({v: list(graph.edges_of(v)) for v in range(graph.node_count)})
        for component in networkx.connected_components(by_id):
            if {outputs[v].values.get("leader") for v in component} != {min(component)}:
                return f"not every node that reaches node {min(component)} chose it"
        return None


if __name__ == "__main__":
    congestsim.main(Leader)
