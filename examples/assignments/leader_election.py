"""Elect a leader in O(D) rounds, on a connected graph of diameter D.

The input "uid" is the node's unique number from 1 to n³, and "diameter" is D. Each node outputs the highest
uid as its "leader".
"""

import random
from collections.abc import Sequence

from congestsim import Assignment, Graph, NodeOutput, generate


def network(family: str, n: int) -> Graph:
    graph = generate(family, n=n)
    uids = dict(zip(graph.labels, random.Random(n).sample(range(1, n**3 + 1), n), strict=True))
    return graph.with_inputs({"uid": uids, "diameter": dict.fromkeys(graph.labels, graph.diameter)})


def check(graph: Graph, outputs: Sequence[NodeOutput]) -> str | None:
    highest = max(graph.input(node, "uid") for node in range(graph.node_count))
    for node, output in enumerate(outputs):
        if output.values.get("leader") != highest:
            return f"node {node} chose {output.values.get('leader')}, but the highest uid is {highest}"
    return None


assignment = Assignment(
    graphs={
        f"{family}-{n}": network(family, n)
        for family, n in [("path", 1), ("ring", 15), ("grid", 36), ("sparse", 60)]
    },
    check=check,
    max_rounds=lambda graph: graph.diameter + 1,
    max_bits=lambda graph: 2 * graph.edge_count * graph.diameter * (3 * graph.node_count.bit_length() + 4),
    options={"ids": "shuffled"},
)
