"""Makes a `Graph` of a family's name, a file, a NetworkX graph or a NumPy matrix."""

from __future__ import annotations

import numbers
import os
import re
import sys
import warnings
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _core
from ._errors import InputError, InputNotice
from ._graphs import Graph, Inputs
from ._interrupts import interruptible
from ._options import positive_number, whole_number

if TYPE_CHECKING:
    import networkx
    import numpy.typing

GraphSource: TypeAlias = "Graph | str | os.PathLike[str] | networkx.Graph | numpy.typing.NDArray[Any]"


def generate(family: str = "uniform", *, n: int, seed: int = 1, degree: float | None = None) -> Graph:
    """The graph that `--graph FAMILY --n N --seed SEED --degree DEGREE` gives."""
    degree = None if degree is None else positive_number("degree", degree)
    nodes, seed = whole_number("n", n, 1, 2**32), whole_number("seed", seed)
    return Graph(interruptible(lambda: _core.generate(family, nodes, seed, degree)))


def load(
    source: GraphSource,
    *,
    weight: str | None = None,
    no_edge: float | str | None = None,
    input_format: str | None = None,
    ends: str | Sequence[str | int] | None = None,
) -> Graph:
    """Reads a file, a NetworkX graph or a square NumPy matrix, all under the rules for files.

    `weight` names the column or attribute with the weights, or is "none". `no_edge` is the value that stands
    for no edge, or "none". `ends` is the pair of columns with an edge's ends, by name or from 1. What was
    decided or dropped on the way comes as an `InputNotice` warning.
    """
    if not isinstance(ends, str | None):
        ends = ",".join(map(str, ends))
    options = ["" if option is None else str(option) for option in (input_format, weight, no_edge, ends)]
    if isinstance(source, str | os.PathLike):
        graph = Graph(_heed(*interruptible(lambda: _core.from_file(path_bytes(source), options))))
        graph._file = os.path.abspath(source)
        return graph
    if input_format is not None or ends is not None:
        raise InputError(f"{'ends' if input_format is None else 'input_format'} is for a file")
    if isinstance(source, Graph):
        if any(options):
            raise InputError("weight and no_edge cannot change a graph that is already loaded")
        return source
    if _is_instance(source, "networkx", "Graph"):
        return _from_networkx(source, options)
    if _is_instance(source, "numpy", "ndarray"):
        return _from_matrix(source, options)
    raise InputError(f"a graph is a path, a NetworkX graph or a NumPy matrix, not a {type(source).__name__}")


def family_of(graph: GraphSource | None) -> str:
    if not isinstance(graph, str | None):
        raise InputError("n is for a generated graph, but a graph was given")
    return graph or ""


def resolve(graph: GraphSource | None, n: int | None, degree: float | None, seed: int) -> Graph:
    """With `n`, a string names a family; without, a file."""
    if n is not None:
        return generate(family_of(graph) or "uniform", n=n, seed=seed, degree=degree)
    if graph is None:
        raise InputError("no graph was given: pass n for a generated one, or a path, graph or matrix")
    if degree is not None or (isinstance(graph, str) and is_family(graph)):
        raise InputError("a generated graph needs n")
    return load(graph)


def for_run(
    graph: GraphSource | None,
    n: int | None,
    degree: float | None,
    inputs: Inputs | None,
    settings: dict[str, Any],
) -> Graph:
    loaded = resolve(graph, n, degree, settings["seed"])
    if inputs is not None:
        loaded = loaded.with_inputs(inputs)
    return loaded.with_shuffled_ids(settings["seed"]) if settings["ids"] == "shuffled" else loaded


def path_bytes(path: str | os.PathLike[str]) -> bytes:
    encoded = os.fsencode(path)
    if not encoded or b"\0" in encoded:
        raise InputError(f"{path!r} is not a path")
    return encoded


def output_path(path: str | os.PathLike[str], inputs: Iterable[Graph]) -> bytes:
    encoded = path_bytes(path)
    for file in (graph._file for graph in inputs):
        if file and os.path.exists(file) and os.path.exists(path) and os.path.samefile(file, path):
            raise InputError(f"{path} is the input, and will not be overwritten")
    return encoded


def save_text(path: str | os.PathLike[str], text: str) -> None:
    # Opening /dev/stdout afresh would empty the file that it is appended to.
    if _core.is_open_stream(os.fsencode(path)):
        _core.write_file(os.fsencode(path), text.encode())
    else:
        with open(path, "wb") as file:
            file.write(text.encode())


def is_family(name: str) -> bool:
    return name in _core.family_names() and not os.path.exists(name)


def _is_instance(value: object, module: str, name: str) -> bool:
    # Whoever has such a value has imported its module, so the others need not wait for the import.
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def warn_caller(notices: list[str]) -> None:
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for notice in notices:
        warnings.warn(notice, InputNotice, stacklevel=level)


def _heed(graph: _core.Graph, notices: list[str]) -> _core.Graph:
    warn_caller(notices)
    return graph


def _utf8(value: object) -> bytes:
    return str(value).encode(errors="backslashreplace")


def _attribute_text(value: object) -> bytes:
    if value is None:
        return b""
    if isinstance(value, numbers.Integral):
        return _utf8(int(value))
    # A Fraction may have no decimal form, so it stays as it prints and is refused if it is a weight.
    is_float = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
    return _utf8(float(value) if is_float else value)  # type: ignore[arg-type]


def _attribute_texts(data: dict[Any, Any]) -> dict[bytes, bytes]:
    return {_utf8(name): _attribute_text(value) for name, value in data.items()}


def _from_networkx(source: Any, options: list[str]) -> Graph:
    labels: list[Hashable] = list(source.nodes)
    if not labels:
        raise InputError("the graph has no nodes")
    if all(re.fullmatch("[0-9]+", str(label)) for label in labels):
        labels.sort(key=lambda label: int(str(label)))
    ids = {label: node for node, label in enumerate(labels)}
    given = list(source.edges(data=True))
    edges = [(ids[a], ids[b], _attribute_texts(data)) for a, b, data in given]
    nodes = [_attribute_texts(source.nodes[label]) for label in labels]
    names = [_utf8(label) for label in labels]
    core = _heed(
        *_core.from_edges(names, nodes, edges, lambda index: _utf8(f"edge {given[index][:2]!r}"), options)
    )
    kinds = {type(value) for _, _, data in given for value in data.values()}
    return Graph(core, tuple(labels), Decimal if Decimal in kinds and float not in kinds else None)


def _from_matrix(source: Any, options: list[str]) -> Graph:
    import numpy

    if source.ndim != 2 or source.shape[0] != source.shape[1] or source.size == 0:
        raise InputError(f"a weight matrix is square and not empty, but this has the shape {source.shape}")
    if numpy.ma.is_masked(source):
        raise InputError("the matrix has masked cells. Fill them with the value for no edge")
    kind = source.dtype.kind.replace("b", "i")
    if kind not in "fiu" or source.dtype.itemsize > 8:
        raise InputError(f"a weight matrix holds integers or floats of up to 64 bits, not {source.dtype}")
    cells = numpy.ascontiguousarray(source, dtype=f"{kind}8")
    return Graph(_heed(*_core.from_matrix(cells, kind, options)), fraction=float)
