from collections.abc import Iterator

from congestsim import Edge, Message, RoundNode, RoundProgram
from congestsim.protocols import exchange


class Proposal(Message):
    edge: Edge | None


class Solution(RoundProgram):
    """Borůvka's algorithm. Every node hears every proposal, so all keep the same clusters."""

    model = "clique"
    messages = [Proposal]

    def run(self, node: RoundNode) -> Iterator[None]:
        cluster = list(range(node.n))
        tree: list[Edge] = []
        while True:
            outgoing = [node.edge_to(v) for v in node.edges if cluster[v] != cluster[node.id]]
            own = Proposal(min(outgoing, default=None))
            heard = (yield from exchange(node, own)) | {node.id: own}
            lightest: dict[int, Edge] = {}
            for edge, sender in sorted((one.edge, sender) for sender, one in heard.items() if one.edge):
                lightest.setdefault(cluster[sender], edge)
            if not lightest:
                return node.output_tree(tree)
            for edge in set(lightest.values()):
                tree.append(edge)
                kept, lost = sorted([cluster[edge.low], cluster[edge.high]])
                cluster = [kept if name == lost else name for name in cluster]
