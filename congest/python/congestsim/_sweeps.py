"""Many runs over algorithms, graphs, sizes, budgets and seeds."""

from __future__ import annotations

import io
import json
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, Unpack, get_args

from . import _core
from ._definition import Algorithm, algorithm_list, engine_algorithms
from ._errors import InputError, ResourceError, RunFailure
from ._graphs import Graph
from ._inputs import GraphSource, family_of, path_bytes, resolve, save_bytes, save_text, warn_caller
from ._interrupts import interruptible
from ._options import ModelOptions, _text, check_suits, complete, positive_number, whole_number
from ._programs import Check

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

_TEXT_COLUMNS = [
    "algorithm", "graph", "bandwidth", "model", "overflow", "delay", "links", "wake", "error", "sweep", "cut",
    "ids", "degree_term", "output_rule", "unread_params", "node_bandwidth", "params", "changes",
]  # fmt: skip
Measure = Literal[
    "rounds", "rounds_until_halt", "time", "messages", "bits", "phases", "max_link_bits",
    "max_link_bits_per_tick", "cut_messages", "cut_bits", "lower_bound_rounds", "lost", "changes_applied",
    "broadcast_bits", "max_node_bits",
]  # fmt: skip
_SOMETIMES_EMPTY = [*get_args(Measure), "bandwidth_bits", "node_bandwidth_bits"]


class _Refusal(InputError, RunFailure):
    """Runs that were refused are bad input, but released versions raised `RunFailure` for them."""


class Plot:
    """What `plot` draws. Jupyter shows the chart, and `print` gives the growth that fits each curve."""

    _chart: str | None = None

    def __init__(self, svg: str, fits: str, as_json: str) -> None:
        self.svg = svg
        self.curves: list[dict[str, Any]] = json.loads(as_json)["curves"]
        """Each curve's name, points and fit, as `plot --json` prints them."""
        self._fits = fits

    def to_matplotlib(self, *, bare: bool = False) -> Figure:
        """The chart as a new pyplot figure. `bare` leaves out the title and the caption."""
        from matplotlib import pyplot

        from ._figures import draw

        chart = self._described(bare)
        return draw(pyplot.figure(), chart)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes SVG, or PDF or PNG if the name ends so."""
        name = os.fsdecode(path).lower()
        if name.endswith((".pdf", ".png")):
            from ._figures import rendered

            save_bytes(path, rendered(self._described(bare=False), name[-3:]))
        else:
            _core.require_svg_name(os.fsencode(path), "It may also end in .pdf or .png")
            save_text(path, self.svg)

    def _described(self, bare: bool) -> dict[str, Any]:
        if self._chart is None:
            raise InputError("this plot was pickled with only its SVG. Plot its sweep again")
        chart: dict[str, Any] = json.loads(self._chart)
        return chart | {"title": "", "caption": ""} if bare else chart

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return self._fits


class Sweep:
    """A row for each run. It prints as a table of means with their 95% intervals."""

    def __init__(self, rows: _core.SweepRows) -> None:
        self._rows = rows
        self.csv = rows.csv()
        """The text of the file that `sweep --out` writes."""

    def to_pandas(self) -> pandas.DataFrame:
        """The file's columns, and one named param_NAME for each parameter."""
        import pandas

        types = dict.fromkeys(_TEXT_COLUMNS, "string") | dict.fromkeys(_SOMETIMES_EMPTY, "Int64")
        table = pandas.read_csv(io.StringIO(self.csv), dtype=types, keep_default_na=False, na_values=[""])
        cells = table.get("params", pandas.Series()).fillna("")
        parameters = [dict(entry.split("=") for entry in cell.split()) for cell in cells]
        for name in sorted({name for given in parameters for name in given}):
            table[f"param_{name}"] = pandas.array([int(given[name]) for given in parameters], dtype="Int64")
        return table

    def plot(
        self,
        y: Measure | Literal["failures"] | None = None,
        *,
        x: str = "nodes",
        panels: str | None = None,
        log_x: bool | None = None,
        log_y: bool | None = None,
        title: str | None = None,
        fit: bool | str | Iterable[str] = True,
        bound: bool = True,
    ) -> Plot:
        """Curves of the means, with intervals. `panels` is a column, or "none". None leaves a choice open.

        `x` is "nodes", "edges", "degree", "bandwidth", a setting that the sweep varied, or a parameter.
        `fit` may give growths of your own, such as "n^(1/3) log n". `bound` draws a family's lower bound.
        """
        texts = {"x": x, "y": y, "panels": panels, "title": title}
        terms = _list_text(fit).split(",") if isinstance(fit, Iterable) else []
        options = {name: str(text or "") for name, text in texts.items()} | {
            "log_x": log_x,
            "log_y": log_y,
            "fit": bool(terms or fit),
            "terms": [term.strip() for term in terms],
            "bound": bool(bound),
        }
        svg, fits, as_json, chart, notices = self._rows.plot(options)
        warn_caller(notices)
        made = Plot(svg, fits, as_json)
        made._chart = chart
        return made

    def __repr__(self) -> str:
        return self._rows.text()


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _list_text(value: Any) -> str:
    """As the command line takes it: "0,0.1", or "k=1,2 c=3"."""
    if isinstance(value, Mapping):
        return _text({name: _list_text(entry) for name, entry in value.items()})
    return ",".join(map(_text, _listed(value)))


def _as_list(graphs: Any) -> list[Any]:
    # A NetworkX graph and a matrix can be iterated over too.
    listed = list(graphs) if isinstance(graphs, list | tuple) else [graphs]
    if not listed:
        raise InputError("no graph was given")
    return listed


def _own_graphs(graphs: Any) -> list[tuple[str, Graph]]:
    """Outside a dict, a file is named by its path. The others share a name, so that they make one curve."""
    if isinstance(graphs, Mapping) and graphs:
        named = [(str(name), one) for name, sources in graphs.items() for one in _as_list(sources)]
    else:
        named = [
            (os.fsdecode(one) if isinstance(one, str | os.PathLike) else "own", one)
            for one in _as_list(graphs)
        ]
    return [(name, resolve(source, n=None, degree=None, seed=1)) for name, source in named]


def sweep(
    algorithms: Algorithm | Iterable[Algorithm],
    graph: GraphSource | list[GraphSource] | Mapping[str, GraphSource | list[GraphSource]] = "uniform",
    *,
    n: int | Iterable[int] | None = None,
    degree: float | str | Iterable[float | str] | None = None,
    bandwidth: int | str | Iterable[int | str] = "default",
    seeds: int = 1,
    out: str | os.PathLike[str] | None = None,
    check: bool | Check = True,
    cut: str | None = None,
    params: Mapping[str, int | Iterable[int]] | None = None,
    loss: float | Iterable[float] | None = None,
    random_changes: int | Iterable[int] | None = None,
    node_bandwidth: int | str | Iterable[int | str] | None = None,
    **options: Unpack[ModelOptions],
) -> Sweep:
    """Runs every combination with the seeds 1..seeds.

    With `n`, `graph` holds families, each made in every size. The runs share all cores, and `out` is a CSV
    file that gets each row as it finishes, from which the same call resumes.
    Without, it holds anything that `load` takes. A dict gives each graph, or list of graphs, its name.
    A failed run raises `RunFailure` at the end, or `ResourceError` if only the machine fell short.
    With `check` False, its row says what went wrong instead.
    The wrong results of a `monte_carlo` algorithm are data, and raise nothing.
    `check` may also be a function, as for `run`.
    `cut` adds the traffic across a cut, which is written as for `--cut`: "half" or "0-15,20".
    """
    if "seed" in options:
        raise InputError("a sweep runs the seeds 1..seeds, so it takes `seeds` and no `seed`")
    if cut is not None and not (isinstance(cut, str) and cut):
        raise InputError(f'a sweep\'s cut is text such as "half" or "0-15,20", not {cut!r}')
    if n is None and (degree is not None or out is not None):
        raise InputError("degree and out are for generated graphs, which need n")
    varied = {
        "params": params or None,
        "loss": loss,
        "random_changes": random_changes,
        "node_bandwidth": node_bandwidth,
    }
    lists = {name: _list_text(value) for name, value in varied.items() if value is not None}
    plan = complete(options) | {
        "lists": lists,
        "nodes": [whole_number("n", size, 1, 2**32) for size in _listed(n)],
        "degrees": [
            _text(value if isinstance(value, str) else positive_number("degree", value))
            for value in _listed(degree)
        ],
        "bandwidths": [str(value) for value in _listed(bandwidth)] or ["default"],
        "seeds": whole_number("seeds", seeds, 1, 2**63),
        "cut": cut or "",
        "out": b"" if out is None else path_bytes(out),
    }
    with engine_algorithms(algorithm_list(algorithms), check) as chosen:
        check_suits({**options, **lists}, chosen)
        named = _own_graphs(graph) if n is None else []
        names = [name for name, _ in named] or map(family_of, _as_list(graph))
        plan["graphs"] = [name.encode(errors="backslashreplace") for name in names]
        done = Sweep(interruptible(lambda: _core.sweep(chosen, [own._core for _, own in named], plan)))
        warn_caller(done._rows.notices())
        if check and (failed := done._rows.failures()):
            statuses = {status for status, _ in failed}
            raise (ResourceError if statuses == {4} else _Refusal if statuses == {2} else RunFailure)(
                f"{len(failed)} of the runs failed (check=False keeps the rows). The first: {failed[0][1]}"
            )
    return done
