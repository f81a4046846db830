"""The keyword arguments that runs share. Each is the command line's flag of the same name."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from . import _core
from ._errors import InputError


class ModelOptions(TypedDict, total=False):
    overflow: Literal["error", "split"]
    delay: Literal["unit", "uniform", "weight"]
    links: Literal["fifo", "reorder", "paced"]
    wake: Literal["all", "one", "random"]
    max_rounds: int
    max_messages: int
    threads: int
    ids: Literal["given", "shuffled"]


class Options(ModelOptions, total=False):
    seed: int
    bandwidth: int | str
    """Bits per link and round, such as 48, "4logn" or "unlimited"."""


_DEFAULTS: dict[str, Any] = {
    "seed": 1,
    "bandwidth": "default",
    "overflow": "error",
    "delay": "uniform",
    "links": "fifo",
    "wake": "all",
    "max_rounds": None,
    "max_messages": None,
    "threads": 0,
    "ids": "given",
}
_RANGES = {"seed": (0, 2**64), "max_rounds": (1, 2**64), "max_messages": (1, 2**64), "threads": (1, 2**32)}
_ASYNC_ONLY = ("delay", "links", "wake", "max_messages")


def whole_number(name: str, value: object, lowest: int = 0, end: int = 2**64) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not lowest <= int(value) < end:
        raise InputError(f"{name} must be a whole number from {lowest} to {end - 1}, not {value!r}")
    return int(value)


def positive_number(name: str, value: Any) -> float:
    if not (isinstance(value, numbers.Real) and 0 < float(value) < float("inf")):
        raise InputError(f"{name} must be a positive number, not {value!r}")
    return float(value)


def complete(given: Mapping[str, object]) -> dict[str, Any]:
    """Every option, as the library takes them."""
    options = dict(_DEFAULTS)
    for name, value in given.items():
        if name not in options:
            raise InputError(f"there is no option {name!r}. The options are {', '.join(options)}")
        options[name] = whole_number(name, value, *_RANGES[name]) if name in _RANGES else str(value)
    if options["ids"] not in ("given", "shuffled"):
        raise InputError(f"ids is 'given' or 'shuffled', not {options['ids']!r}")
    return options


def check_suits(given: Mapping[str, object], algorithms: Sequence[_core.Algorithm]) -> None:
    """Refuses an option that would change nothing, as the command line does."""
    facts = [algorithm.facts() for algorithm in algorithms]
    check_suits_model(given, {entry["name"]: entry["model"] for entry in facts})


def check_suits_model(given: Mapping[str, object], models: Mapping[str, str]) -> None:
    for name in (*_ASYNC_ONLY, "max_rounds"):
        if name in given and not any(
            (model == "async") == (name in _ASYNC_ONLY) for model in models.values()
        ):
            names = ", ".join(f"{user} ({model})" for user, model in models.items())
            raise InputError(f"{name} does not apply to {names}")
