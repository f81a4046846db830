"""Colour a ring with the colours 0, 1 and 2 in O(log* n) rounds.

The input "next" is the id of the node's clockwise neighbour. Each node outputs its "colour".
"""

from collections.abc import Sequence

from congestsim import Assignment, Graph, NodeOutput, generate


def ring(n: int, seed: int) -> Graph:
    graph = generate("ring", n=n).with_shuffled_ids(seed)
    ids = {label: node for node, label in enumerate(graph.labels)}
    return graph.with_inputs({"next": {label: ids[(label + 1) % n] for label in range(n)}})


def check(graph: Graph, outputs: Sequence[NodeOutput]) -> str | None:
    colours = [output.values.get("colour") for output in outputs]
    for node, colour in enumerate(colours):
        if colour not in (0, 1, 2):
            return f"node {node} has the colour {colour}"
        if colour == colours[graph.input(node, "next")]:
            return f"nodes {node} and {graph.input(node, 'next')} both have the colour {colour}"
    return None


assignment = Assignment(
    graphs={f"ring-{n}": ring(n, seed=n) for n in (3, 8, 33, 128)},
    check=check,
    max_rounds=10,
    max_bits=lambda graph: 200 * graph.node_count,
)
