"""Compute the minimum spanning forest in the congested clique, in O(log n) rounds.

Each node gives the whole forest to `output_tree`.
"""

import math

from congestsim import Assignment, generate

assignment = Assignment(
    model="clique",
    graphs={
        f"{family}-{n}": generate(family, n=n)
        for family, n in [("uniform", 2), ("equal", 9), ("sparse", 24), ("doubling", 32)]
    },
    max_rounds=lambda graph: 2 * math.log2(graph.node_count) + 2,
    max_bits=lambda graph: 40 * graph.node_count**2 * math.log2(graph.node_count),
    options={"ids": "shuffled"},
)
