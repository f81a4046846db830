from collections.abc import Iterator

from congestsim import Count, Message, RoundNode, RoundProgram
from congestsim.protocols import exchange


class Colour(Message):
    colour: Count


class Solution(RoundProgram):
    """Cole and Vishkin, "Deterministic Coin Tossing with Applications to Optimal Parallel List Ranking"."""

    messages = [Colour]

    def run(self, node: RoundNode) -> Iterator[None]:
        colour, colours = node.id, node.n
        while colours > 6:
            # The place of the lowest bit that differs from the next node's, and that bit.
            heard = yield from exchange(node, Colour(colour))
            difference = colour ^ heard[node.input("next")].colour
            place = (difference & -difference).bit_length() - 1
            colour, colours = 2 * place + (colour >> place & 1), 2 * (colours - 1).bit_length()
        for highest in range(colours - 1, 2, -1):
            heard = yield from exchange(node, Colour(colour))
            if colour == highest:
                colour = min({0, 1, 2} - {neighbour.colour for neighbour in heard.values()})
        node.output("colour", colour)
