"""Every node sends every other a message of its own, and reads all that it gets.

The arguments are a way (`lists`, which uses no simulator, `send` or `arrays`), n and a number of exchanges.
It prints the seconds that they took, once Python had started and made its imports.
"""

import sys
import time
from collections.abc import Generator

import congestsim
import numpy as np
from congestsim import Id, Message, RoundNode, RoundProgram


class Personal(Message):
    sender: Id
    receiver: Id


def with_lists(n: int, exchanges: int) -> int:
    intact = 0
    for _ in range(exchanges):
        inboxes: list[list[tuple[int, Personal]]] = [[] for _ in range(n)]
        for own in range(n):
            for to in range(n):
                if to != own:
                    inboxes[to].append((own, Personal(own, to)))
        for own in range(n):
            for sender, personal in inboxes[own]:
                intact += personal.sender == sender and personal.receiver == own
    return intact


class Send(RoundProgram):
    messages = [Personal]

    def run(self, node: RoundNode) -> Generator[None]:
        own, intact = node.id, 0
        for _ in range(node.parameter("exchanges", 1)):
            for to in range(node.n):
                if to != own:
                    node.send(to, Personal(own, to))
            yield
            for sender, personal in node.received(Personal):
                intact += personal.sender == sender and personal.receiver == own
        node.output("intact", intact)


class Arrays(RoundProgram):
    messages = [Personal]

    def run(self, node: RoundNode) -> Generator[None]:
        own, intact = node.id, 0
        for _ in range(node.parameter("exchanges", 1)):
            others = np.delete(np.arange(node.n), own)
            node.send_each(Personal, others, sender=own, receiver=others)
            yield
            got = node.received_arrays(Personal)
            intact += int(np.count_nonzero((got["sender"] == got["from"]) & (got["receiver"] == own)))
        node.output("intact", intact)


def simulated(program: type[RoundProgram], n: int, exchanges: int) -> int:
    result = congestsim.run(program, "equal", n=n, params={"exchanges": exchanges}, check=lambda *_: None)
    return sum(values["intact"] for values in result.outputs.values())


def main(way: str, n: int, exchanges: int) -> None:
    start = time.perf_counter()
    if way == "lists":
        intact = with_lists(n, exchanges)
    else:
        intact = simulated({"send": Send, "arrays": Arrays}[way], n, exchanges)
    seconds = time.perf_counter() - start
    if intact != exchanges * n * (n - 1):
        sys.exit("a message went astray")
    print(seconds)


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
