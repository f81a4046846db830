from collections.abc import Iterator
from typing import Annotated

from congestsim import Bits, Message, RoundNode, RoundProgram
from congestsim.protocols import exchange


class Highest(Message):
    uid: Annotated[int, Bits(lambda widths: 3 * widths.id_bits + 1)]


class Solution(RoundProgram):
    """Floods the highest uid heard so far. After D rounds it has reached every node."""

    messages = [Highest]

    def run(self, node: RoundNode) -> Iterator[None]:
        highest = node.input("uid")
        for _ in range(node.input("diameter")):
            heard = yield from exchange(node, Highest(highest))
            highest = max(highest, *(message.uid for message in heard.values()))
        node.output("leader", highest)
