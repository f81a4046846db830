"""Does in the playground's worker what `python program.py WORDS` does in a shell."""

import importlib
import os
import sys
import types
from typing import Any

# A module that is built into the interpreter cannot have a dotted name.
sys.modules["congestsim._core"] = core = importlib.import_module("_core")
# `sysconfig` wants a record of the build, of which nothing is used.
os.environ["_PYTHON_SYSCONFIGDATA_NAME"] = "_sysconfigdata"
sys.modules["_sysconfigdata"] = types.ModuleType("_sysconfigdata")
vars(sys.modules["_sysconfigdata"])["build_time_vars"] = {}

from congestsim._own_code import describe  # noqa: E402

PROGRAM = "program.py"


def _remark_on_senders(method: str) -> None:
    """Tells the viewer which line of the program sends each message."""
    send = getattr(core.Turn, method)

    def send_from_line(turn: Any, *arguments: object) -> None:
        frame: types.FrameType | None = sys._getframe()
        while frame and frame.f_code.co_filename != PROGRAM:
            frame = frame.f_back
        turn.remark("sending line", {"number": frame.f_lineno if frame else 0})
        send(turn, *arguments)
        turn.remark("sending line", {"number": 0})

    setattr(core.Turn, method, send_from_line)


def _run_program() -> None:
    with open(PROGRAM, "rb") as file:
        code = compile(file.read(), PROGRAM, "exec")
    exec(code, vars(sys.modules["__main__"]))


def _cause(error: BaseException) -> str:
    if isinstance(error, SyntaxError) and error.filename == PROGRAM:
        return f"{type(error).__name__}: {error}"
    if isinstance(error, ModuleNotFoundError):
        return describe(error) + "\nThe playground has congestsim, and only the common standard modules."
    return describe(error)


def main(words: list[str]) -> int:
    """What the program prints goes to a device of its own, so the command's output stays as it is."""
    sys.argv = [PROGRAM, *words]
    sys.modules["__main__"].__file__ = PROGRAM
    if "--html" in words:
        for method in "send", "multicast", "broadcast", "send_integers":
            _remark_on_senders(method)
    cause = "the program ended without a call of congestsim.main(YourClass)"
    with open("/dev/printed", "w", buffering=1, errors="backslashreplace") as sys.stdout:
        try:
            _run_program()
        except SystemExit as ending:
            if isinstance(ending.code, int):
                return ending.code
            cause = str(ending.code or cause)
        except BaseException as error:
            cause = _cause(error)
    print(f"error: {cause}", file=sys.stderr, flush=True)
    return 1
