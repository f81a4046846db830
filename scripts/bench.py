"""Times whole processes, and states each speed as a ratio to ns-3's bare scheduler in the same run."""

import argparse
import json
import os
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


def measure(*commands: str) -> list[Timing]:
    """Each command's fastest run and highest memory. They take turns, so a busy spell slows all alike."""
    start = time.perf_counter()
    turns: list[list[Timing]] = []
    while len(turns) < MOST_TURNS and time.perf_counter() - start < SECONDS_PER_FIGURE:
        turns.append([time_once(command) for command in commands])
    return [
        Timing(min(run.seconds for run in runs), max(run.megabytes for run in runs), runs[0].report)
        for runs in zip(*turns, strict=True)
    ]


def show(command: str, timing: Timing, *remarks: str) -> None:
    figures = f"{timing.seconds:8.3f} s {timing.megabytes:7.0f} MB"
    print(f"{command:70} {figures}  {', '.join(remarks)}".rstrip(), flush=True)


def verdict(value: float, unit: str, least: float | None = None, most: float | None = None) -> str:
    met = (least is None or value >= least) and (most is None or value <= most)
    target = f"at least {least:g}" if least is not None else f"at most {most:g}"
    decimals = 0 if unit == "MB" else 2 if value < 10 else 1
    return f"{value:,.{decimals}f} {unit} ({target}: {'met' if met else 'MISSED'})"


def against_ns3(command: str, least: float, most_megabytes: float | None = None) -> None:
    peer, ours = measure("bench_ns3_scheduler", command)
    remarks = [verdict(ours.rate / peer.rate, f"x ns-3's {peer.rate / 1e6:.2f} million/s", least=least)]
    if most_megabytes is not None:
        remarks.append(verdict(ours.megabytes, "MB", most=most_megabytes))
    show(command, ours, *remarks)


def show_memory(command: str, most_megabytes: float) -> None:
    timing = time_once(command)
    show(command, timing, verdict(timing.megabytes, "MB", most=most_megabytes))


def show_growth(small: str, large: str, most: float) -> None:
    before, after = measure(small, large)
    show(small, before)
    show(large, after, verdict(after.seconds / before.seconds, "x the time", most=most))


def show_ranks(nodes: int) -> None:
    """A run of 16 nodes shows what it costs to start and end the ranks."""
    command = "mpirun -n {} congestsim --algo loglogn --n {} --threads 1 --mpi"
    one, two, idle_one, idle_two = measure(*(command.format(p, n) for n in (nodes, 16) for p in (1, 2)))
    show(command.format(1, nodes), one, f"{idle_one.seconds:.3f} s of it to start and end")
    net = (one.seconds - idle_one.seconds) / (two.seconds - idle_two.seconds)
    show(
        command.format(2, nodes),
        two,
        verdict(one.seconds / two.seconds, "x one rank", least=1.7),
        f"{net:.2f} x without the {idle_two.seconds:.3f} s to start and end",
    )


def headline() -> None:
    against_ns3(HEADLINE, 50, 150)
    against_ns3("congestsim --algo logn --n 4096", 40, 150)
    against_ns3("congestsim --algo constant --n 4096", 10, 1000)
    prim, ours = measure("bench_dense_prim", HEADLINE)
    if prim.report["tree"]["weight"] != ours.report["tree"]["weight"]:
        sys.exit("dense Prim and loglogn disagree on the tree's weight")
    show("bench_dense_prim", prim, f"loglogn takes {ours.seconds / prim.seconds:.1f} x this time")


def engines() -> None:
    against_ns3("bench_all_to_all", 30)
    ordered, scattered = measure("bench_all_to_all", "bench_all_to_all scattered")
    show(
        "bench_all_to_all scattered",
        scattered,
        verdict(scattered.seconds / ordered.seconds, "x the time in order", most=2),
        verdict(scattered.megabytes / ordered.megabytes, "x the memory", most=1.5),
    )
    ordered, coroutine = measure("bench_all_to_all", "bench_all_to_all coroutine")
    ratio = verdict(coroutine.seconds / ordered.seconds, "x the time with on_round", most=1.3)
    show("bench_all_to_all coroutine", coroutine, ratio)
    against_ns3("bench_tokens", 4)
    against_ns3("congestsim --algo ghs --n 4096", 1.5, 1500)


def scaling() -> None:
    threaded = "congestsim --algo loglogn --n 16384 --threads "
    one, two = measure(threaded + "1", threaded + "2")
    show(threaded + "1", one)
    show(threaded + "2", two, verdict(one.seconds / two.seconds, "x one thread", least=1.6))
    show_ranks(16384)
    show_growth(HEADLINE, "congestsim --algo loglogn --n 40960", 150)
    sparse = "congestsim --algo ghs --graph sparse --degree 8 --n "
    show_growth(sparse + "100000", sparse + "1000000", 20)


def memory() -> None:
    show_memory("congestsim --algo ghs --graph sparse --degree 8 --n 1000000", 2000)
    for algorithm in "loglogn", "logn":
        for family in "uniform", "doubling", "euclidean":
            show_memory(f"congestsim --algo {algorithm} --graph {family} --n 65536", 300)


def large() -> None:
    small, big = (f"congestsim --algo loglogn --n {nodes}" for nodes in (65536, 262144))
    before, after = measure(small, big)
    show(small, before)
    growth = verdict(after.seconds / before.seconds, "x the time", most=20)
    show(big, after, growth, verdict(after.megabytes, "MB", most=1500))
    show_ranks(65536)


def audit() -> None:
    tracing, auditing = f"{HEADLINE} --trace bench.jsonl", "congestsim audit bench.jsonl"
    run, check = measure(tracing, auditing)
    (BUILD / "bench.jsonl").unlink()
    show(tracing, run)
    growth = f"{check.seconds / run.seconds:.1f} x the run"
    show(
        auditing,
        check,
        growth,
        verdict(check.seconds, "s", most=15),
        verdict(check.megabytes, "MB", most=200),
    )


def reading() -> None:
    subprocess.run([BUILD / "bench_read_edges"], check=True)


def playground() -> None:
    subprocess.run([BUILD.parent / "scripts/playground", "--time"], check=True)


GROUPS: dict[str, Callable[[], None]] = {
    group.__name__: group for group in (headline, engines, scaling, memory, large, audit, reading, playground)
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
