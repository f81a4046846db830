"""The command `mark`. congest/cli/mark_command.cpp has its options."""

from __future__ import annotations

import contextlib
import os
import runpy
import shlex
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .. import _core
from .._assignments import Assignment, Case
from .._errors import EngineFailure, Error, InputError, ResourceError, RunFailure, exit_status
from .._own_code import describe
from .folders import files_in
from .judge import Judge
from .marks import Marks, as_csv, plain
from .outcomes import Outcome
from .processes import Workers
from .roster import Submission, read_roster
from .session import Session, stopping_on_signals
from .sources import is_zip


class Request(NamedTuple):
    assignment: str
    submissions: str
    out: str
    only_case: str
    student: str
    layout: str
    html: str
    gradescope: str
    threads: int


def _tell(notice: str) -> None:
    with contextlib.suppress(OSError):
        print(f"notice: {plain(notice)}", file=sys.stderr)


@contextlib.contextmanager
def _at_home(assignment: Path) -> Iterator[None]:
    """The assignment finds its files and modules in its own folder, wherever `mark` was started."""
    earlier = sys.path[:]
    sys.path[:] = [*(os.path.abspath(entry) for entry in earlier if entry), str(assignment.parent)]
    try:
        with contextlib.chdir(assignment.parent):
            yield
    finally:
        sys.path[:] = earlier


def _load(path: Path, shown_as: str) -> tuple[Assignment, list[Case], list[str]]:
    """Also returns the files that it read."""
    opened: list[object] = []
    loading = True

    def notice_opening(event: str, details: tuple[object, ...]) -> None:
        if loading and event == "open":
            opened.append(details[0])

    sys.addaudithook(notice_opening)
    try:
        found = [value for value in runpy.run_path(str(path)).values() if isinstance(value, Assignment)]
        if len(found) != 1:
            raise InputError(f"it must hold one congestsim.Assignment in a variable, and has {len(found)}")
        cases = found[0]._cases()
    except (Exception, SystemExit) as error:
        kind = ResourceError if exit_status(error) == 4 else InputError
        raise kind(f"{shown_as}: {describe(error).removeprefix(kind.__name__ + ': ')}") from None
    finally:
        loading = False
    opened += [getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())]
    opened += [trial.graph._file for case in cases for trial in case.trials]
    return found[0], cases, [os.path.abspath(file) for file in opened if isinstance(file, str | os.PathLike)]


def _require_safe(outputs: list[str], inputs: list[str | Path]) -> None:
    taken = {
        os.fsencode(path): "is an input, and will not be overwritten"
        for path in inputs
        if os.path.isfile(path)
    }
    for output in outputs:
        name = os.fsencode(output)
        for other, why in taken.items():
            if _core.same_file(name, other):
                raise InputError(f"{output} {why}")
        taken[name] = "is given for two outputs"
        _core.require_writable(name)


def _named(kind: str, name: str, names: list[str]) -> list[int]:
    """The places of those that are asked for."""
    if name and name not in names:
        raise InputError(f"there is no {kind} {name!r}. The {kind}s are {plain(', '.join(names))}")
    return [place for place, other in enumerate(names) if name in ("", other)]


class _Marking:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.assignment_file, self.folder = Path(request.assignment).absolute(), Path(request.submissions)
        if not self.assignment_file.is_file():
            raise InputError(f"there is no assignment file {request.assignment}")
        self.class_path = self.folder.absolute()
        self.layout = request.layout or ("one" if request.gradescope and not request.student else "")
        self.everyone, self.left_out = read_roster(self.class_path, self.assignment_file, self.layout)
        chosen = _named("student", request.student, [one.name for one in self.everyone])
        self.submissions = [self.everyone[place] for place in chosen]
        if (request.html or request.gradescope) and len(chosen) > 1:
            raise InputError("--html and --gradescope are for one submission. Choose it with --student")
        if request.html and not request.only_case:
            raise InputError("--html needs --case")
        given = {"out": request.out, "html": request.html, "gradescope": request.gradescope}
        self.outputs = {
            kind: path if path == "-" else os.path.abspath(path) for kind, path in given.items() if path
        }
        self.is_lone_file = self.folder.is_file() and not is_zip(self.folder)
        self.is_single = self.is_lone_file or bool(request.student) or request.layout == "one"
        self.printed = 0

    def run(self) -> None:
        assignment, cases, read = _load(self.assignment_file, self.request.assignment)
        cases = [
            cases[place] for place in _named("case", self.request.only_case, [one.name for one in cases])
        ]
        sent = [file.path for one in self.everyone for _, file in files_in(one.files) if file.path]
        _require_safe(list(self.outputs.values()), [self.assignment_file, self.class_path, *read, *sent])
        if self.left_out:
            _tell(f"These are not Python files, and get no row: {', '.join(self.left_out)}.")
        stopping = threading.Event()
        workers = Workers(self._import_path(), stopping)
        judge = Judge(assignment, workers, bool(self.request.only_case), bool(self.request.html))
        session = Session(judge, cases, self.submissions, self.assignment_file.stem, stopping)
        with stopping_on_signals(stopping) as signals:
            session.mark(self.request.threads, lambda: self._print_finished(session))
            missing = session.unfinished()
            marks = self._marks(
                session, [place for place in range(len(self.submissions)) if place not in missing]
            )
            if marks:
                self._save(marks, [case.name for case in cases])
            if not stopping.is_set():
                self._print(marks[self.printed :])
            progress = f"{len(marks)} of {len(self.submissions)} submissions were marked"
            if stopping.is_set():
                _tell(f"The marking was stopped, and {progress}.")
        if signals:
            raise RunFailure("the marking was interrupted")
        if session.errors:
            raise session.errors[0]
        if missing:
            names = plain(", ".join(self.submissions[place].name for place in missing))
            raise ResourceError(f"{plain(session.shortage)}. So {progress}, and these have no mark: {names}")
        if self.is_single and marks[0].failed:
            raise RunFailure(f"{self.request.student or self.folder} fails the case {marks[0].failed[0]}")

    def _import_path(self) -> list[str]:
        # A student's random.py must not stand in for the library's, nor one student import another.
        hidden = (self.class_path.parent if self.is_lone_file else self.class_path).resolve()
        package = str(Path(__file__).parents[2])
        return [*(entry for entry in sys.path if Path(entry).resolve() != hidden), package]

    def _marks(self, session: Session, places: list[int]) -> list[Marks]:
        pairs = ((self.submissions[place], session.outcomes[place]) for place in places)
        return [Marks(one.name, outcomes, self._command(one, outcomes)) for one, outcomes in pairs]

    def _command(self, submission: Submission, outcomes: dict[str, Outcome]) -> str:
        case = next((name for name, outcome in outcomes.items() if outcome.failure is not None), "")
        path, flags = self.folder, [f"--case={case}"]
        if submission.lone_file is not None:
            path = self.folder / submission.lone_file.relative_to(self.class_path)
        else:
            flags += [f"--layout={self.layout}"] if self.layout else []
            flags += [f"--student={submission.name}"] if self.layout != "one" else []
        files = [str(Path(self.request.assignment)), str(path)]
        files = [os.path.join(".", file) if file.startswith("-") else file for file in files]
        join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
        return join(["congestsim", "mark", *files, *flags])

    def _print_finished(self, session: Session) -> None:
        """In the class's order, so as far as the first that is unfinished."""
        end = min(session.unfinished(), default=len(self.submissions))
        self._print(self._marks(session, list(range(self.printed, end))))

    def _print(self, marks: list[Marks]) -> None:
        self.printed += len(marks)
        if marks and "-" not in self.outputs.values():
            _core.write_file(
                b"-", "".join(one.summary(bool(self.request.only_case)) for one in marks).encode()
            )

    def _save(self, marks: list[Marks], cases: list[str]) -> None:
        contents = {
            "out": as_csv(marks, cases),
            "gradescope": marks[0].gradescope(),
            "html": marks[0].outcomes[cases[0]].page,
        }
        for kind, path in self.outputs.items():
            if contents[kind]:
                _core.write_file(os.fsencode(path), contents[kind])
            else:
                _tell(f"There is no run to show, so {self.request.html} was not written.")


def mark(texts: list[bytes], threads: int) -> None:
    """The texts are in the order of `Request`."""
    try:
        marking = _Marking(Request._make([*map(os.fsdecode, texts), threads]))
        with _at_home(marking.assignment_file):
            marking.run()
    except (Error, OSError, MemoryError) as error:
        status = 4 if isinstance(error, OSError) else exit_status(error)
        raise EngineFailure(
            status, (str(error) or "out of memory").encode(errors="backslashreplace")
        ) from None
