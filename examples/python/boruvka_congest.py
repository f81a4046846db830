from collections.abc import Iterator

import congestsim
from congestsim import Edge, Id, Message, RoundNode, RoundProgram
from congestsim.protocols import TreeWave, bfs_tree, broadcast, convergecast, exchange


class Fragment(Message):
    root: Id | None


class Lightest(Message):
    edge: Edge | None


def lighter(a: Lightest, b: Lightest) -> Lightest:
    return a if b.edge is None or (a.edge is not None and a.edge < b.edge) else b


class BoruvkaCongest(RoundProgram):
    """Borůvka's algorithm in CONGEST: in each phase every fragment adds its lightest outgoing edge."""

    name = "boruvka-congest"
    messages = [TreeWave, Fragment, Lightest]

    def run(self, node: RoundNode) -> Iterator[None]:
        branches: set[int] = set()
        while True:
            tree = yield from bfs_tree(node, among=branches)
            fragments = yield from exchange(node, Fragment(tree.root))
            outgoing = [node.edge_to(v) for v, fragment in fragments.items() if fragment.root != tree.root]
            chosen = yield from convergecast(node, tree, Lightest(min(outgoing, default=None)), lighter)
            chosen = yield from broadcast(node, tree, chosen)
            if chosen.edge is None:
                return
            for v, theirs in (yield from exchange(node, chosen)).items():
                if node.edge_to(v) in (chosen.edge, theirs.edge):
                    branches.add(v)
                    node.add_tree_edge(v)


if __name__ == "__main__":
    congestsim.main(BoruvkaCongest)
