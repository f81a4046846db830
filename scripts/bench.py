"""Times whole processes, and states each speed as a ratio to ns-3's bare scheduler in the same run."""

import argparse
import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILD = Path(__file__).resolve().parents[1] / "build"
HEADLINE = "congestsim --algo loglogn --n 4096"
MPIRUN = ["mpirun", "--allow-run-as-root", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
MOST_TURNS = 15
SECONDS_PER_FIGURE = 20
SHORTEST_SECONDS = 0.04


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    report: dict[str, Any]

    @property
    def rate(self) -> float:
        return float(self.report["messages"]) / self.seconds


def time_once(command: str) -> Timing:
    program, *arguments = command.split()
    launcher: list[str] = []
    if program == "mpirun":
        launcher, (program, *arguments) = [*MPIRUN, *arguments[:2]], arguments[2:]
    if program == "congestsim":
        arguments.append("--json")
    start = time.perf_counter()
    with (
        (BUILD / "bench.log").open("w") as log,
        subprocess.Popen(
            [*launcher, BUILD / program, *arguments], stdout=subprocess.PIPE, stderr=log, cwd=BUILD
        ) as child,
    ):
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
    if status != 0:
        sys.exit(f"{command} failed:\n{(BUILD / 'bench.log').read_text()}")
    return Timing(seconds, usage.ru_maxrss * 1024 / 1e6, json.loads(output))


def measure(*commands: str, seconds: float = SECONDS_PER_FIGURE) -> list[Timing]:
    """Each command's fastest run and highest memory. They take turns, so a busy spell slows all alike."""
    start = time.perf_counter()
    turns: list[list[Timing]] = []
    while len(turns) < MOST_TURNS and time.perf_counter() - start < seconds:
        turns.append([time_once(command) for command in commands])
    return [
        Timing(min(run.seconds for run in runs), max(run.megabytes for run in runs), runs[0].report)
        for runs in zip(*turns, strict=True)
    ]


def show(command: str, timing: Timing, *remarks: str) -> None:
    # A child's peak starts at this program's own, so a smaller one cannot be seen.
    hidden = timing.megabytes <= resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    figures = f"{timing.seconds:8.3f} s {'<=' if hidden else '':>2}{timing.megabytes:5.0f} MB"
    print(f"{command:70} {figures}  {', '.join(remarks)}".rstrip(), flush=True)


def ratio(value: float, unit: str) -> str:
    return f"{value:,.{2 if value < 10 else 1}f} {unit}"


def against_ns3(command: str) -> None:
    peer, ours = measure("bench_ns3_scheduler", command)
    show(command, ours, ratio(ours.rate / peer.rate, f"x ns-3's {peer.rate / 1e6:.2f} million/s"))


def show_memory(command: str) -> None:
    show(command, time_once(command))


def show_growth(small: str, large: str) -> None:
    before, after = measure(small, large)
    show(small, before)
    show(large, after, ratio(after.seconds / before.seconds, "x the time"))


def show_ranks(nodes: int) -> None:
    """A run of 16 nodes shows what it costs to start and end the ranks."""
    command = "mpirun -n {} congestsim --algo loglogn --n {} --threads 1 --mpi"
    one, two, idle_one, idle_two = measure(*(command.format(p, n) for n in (nodes, 16) for p in (1, 2)))
    show(command.format(1, nodes), one, f"{idle_one.seconds:.3f} s of it to start and end")
    net = (one.seconds - idle_one.seconds) / (two.seconds - idle_two.seconds)
    show(
        command.format(2, nodes),
        two,
        ratio(one.seconds / two.seconds, "x one rank"),
        f"{net:.2f} x without the {idle_two.seconds:.3f} s to start and end",
    )


def show_walk() -> None:
    ours, wheel, peer = measure("bench_tokens", "bench_bare_wheel", "bench_ns3_tokens")
    if not ours.report == wheel.report == peer.report:
        sys.exit("the token walk and its baselines disagree on when it ends")
    show("bench_bare_wheel", wheel)
    show("bench_ns3_tokens", peer)
    show(
        "bench_tokens",
        ours,
        ratio(ours.rate / wheel.rate, "x the bare wheel's rate"),
        ratio(ours.rate / peer.rate, "x ns-3's on the same walk"),
    )


def headline() -> None:
    against_ns3(HEADLINE)
    against_ns3("congestsim --algo logn --n 4096")
    against_ns3("congestsim --algo constant --n 4096")
    show_growth(HEADLINE, "congestsim --algo sketch-clique --n 4096")
    prim, ours = measure("bench_dense_prim", HEADLINE)
    if prim.report["tree"]["weight"] != ours.report["tree"]["weight"]:
        sys.exit("dense Prim and loglogn disagree on the tree's weight")
    show("bench_dense_prim", prim, f"loglogn takes {ours.seconds / prim.seconds:.1f} x this time")


def families() -> None:
    """The families take different numbers of phases, so what is compared is the time for one."""
    names = [
        family["name"] for family in time_once("congestsim list").report["families"] if family["complete"]
    ]
    for ids in "given", "shuffled":
        commands = [f"congestsim --algo logn --n 4096 --graph {name} --ids {ids}" for name in names]
        timings = measure(*commands)
        per_phase = [timing.seconds / len(timing.report["phases"]) for timing in timings]
        for command, timing, seconds in zip(commands, timings, per_phase, strict=True):
            show(command, timing, ratio(seconds / per_phase[0], f"x the time for a phase on {names[0]}"))


def kernels() -> None:
    subprocess.run([BUILD / "bench_kernels"], check=True)


def engines() -> None:
    against_ns3("bench_all_to_all")
    ordered, scattered = measure("bench_all_to_all", "bench_all_to_all scattered")
    show(
        "bench_all_to_all scattered",
        scattered,
        ratio(scattered.seconds / ordered.seconds, "x the time in order"),
        ratio(scattered.megabytes / ordered.megabytes, "x the memory"),
    )
    ordered, coroutine = measure("bench_all_to_all", "bench_all_to_all coroutine")
    show(
        "bench_all_to_all coroutine",
        coroutine,
        ratio(coroutine.seconds / ordered.seconds, "x the time with on_round"),
    )
    show_walk()
    against_ns3("congestsim --algo ghs --n 4096")


def scaling() -> None:
    threaded = "congestsim --algo loglogn --n 16384 --threads "
    one, two = measure(threaded + "1", threaded + "2")
    show(threaded + "1", one)
    show(threaded + "2", two, ratio(one.seconds / two.seconds, "x one thread"))
    show_ranks(16384)
    show_growth(HEADLINE, "congestsim --algo loglogn --n 40960")
    sparse = "congestsim --algo ghs --graph sparse --degree 8 --n "
    show_growth(sparse + "100000", sparse + "1000000")


def growth_per_message(command: str) -> float:
    """Compares the first size at which the run dwarfs its start-up with ten times that. Prints the result."""
    nodes = 1000
    while any(time_once(f"{command} --n {nodes}").seconds < SHORTEST_SECONDS for _ in range(2)):
        nodes = nodes * 3 // 2
    idle, small, large = measure(*(f"{command} --n {n}" for n in (2, nodes, 10 * nodes)), seconds=2)
    before, after = ((run.seconds - idle.seconds) / int(run.report["messages"]) for run in (small, large))
    show(
        f"{command.split(' --threads')[0]} --n {10 * nodes}",
        large,
        ratio(after / before, f"x the time for a message at n = {nodes}"),
    )
    return after / before


def hubs() -> None:
    growths: dict[str, float] = {}
    for algorithm in time_once("congestsim list").report["algorithms"]:
        for family in "star", "fan":
            command = f"congestsim --algo {algorithm['name']} --graph {family} --threads 1"
            if algorithm["model"] == "clique":
                command += " --overflow split"  # naive needs it.
            try:
                growths[f"{algorithm['name']} on {family}"] = growth_per_message(command)
            except SystemExit:
                if not algorithm["known_to_fail"]:
                    raise
                print(f"{algorithm['name']} fails on {family}, as it is known to")
    worst = max(growths, key=lambda name: growths[name])
    print(f"The worst is {worst}: {ratio(growths[worst], 'x')}")


def memory() -> None:
    show_memory("congestsim --algo ghs --graph sparse --degree 8 --n 1000000")
    for algorithm in "loglogn", "logn":
        for family in "uniform", "doubling", "euclidean":
            show_memory(f"congestsim --algo {algorithm} --graph {family} --n 65536")


def large() -> None:
    commands = [f"congestsim --algo loglogn --n {nodes}" for nodes in (16384, 262144)]
    (small,), (big,) = map(measure, commands)
    show(commands[0], small)
    show(commands[1], big, ratio(big.seconds / small.seconds / 16**2, "x the time for a pair of nodes"))
    show_ranks(65536)


def python() -> None:
    """The program times itself, since Python's start takes as long as a run with arrays."""

    def seconds(way: str, size: str) -> float:
        command: list[str | Path] = [
            BUILD.parent / ".venv/bin/python",
            BUILD.parent / "tests/bench/all_to_all.py",
            way,
            *size.split(),
        ]
        return float(
            subprocess.check_output(command, env={**os.environ, "PYTHONPATH": str(BUILD / "python")})
        )

    for size, ways in ("128 32", ["send"]), ("512 2", ["send"]), ("2048 1", ["send", "arrays"]):
        turns = [[seconds(way, size) for way in ("lists", *ways)] for _ in range(3)]
        lists, *ours = map(min, zip(*turns, strict=True))
        for way, least in zip(ways, ours, strict=True):
            remark = ratio(lists / least, "x the rate over plain lists")
            print(f"{f'all_to_all.py {way} {size}':70} {least:8.3f} s  {remark}", flush=True)


def audit() -> None:
    tracing, auditing = f"{HEADLINE} --trace bench.jsonl", "congestsim audit bench.jsonl"
    run, check = measure(tracing, auditing)
    (BUILD / "bench.jsonl").unlink()
    show(tracing, run)
    show(auditing, check, ratio(check.seconds / run.seconds, "x the run"))


def reading() -> None:
    subprocess.run([BUILD / "bench_read_edges"], check=True)


def playground() -> None:
    subprocess.run([BUILD.parent / "scripts/playground", "--time"], check=True)


GROUPS: dict[str, Callable[[], None]] = {
    group.__name__: group
    for group in (
        headline,
        families,
        kernels,
        engines,
        scaling,
        hubs,
        memory,
        large,
        python,
        audit,
        reading,
        playground,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument(
        "groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)} (all but playground)"
    )
    # That one needs conda.
    names = parser.parse_args().groups or [name for name in GROUPS if name != "playground"]
    if unknown := set(names) - set(GROUPS):
        parser.error(f"unknown group {min(unknown)!r}; the choices are {', '.join(GROUPS)}")
    for name in names:
        print(f"\n{name}", flush=True)
        GROUPS[name]()


if __name__ == "__main__":
    main()
