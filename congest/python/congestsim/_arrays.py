"""Messages as NumPy arrays, one entry a message. Only a node that uses them imports this."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from typing import Any

import numpy as np

from . import _core
from ._errors import ModelViolation
from ._messages import Field, Form, Kind, Layout, node_id

_MISSING = dataclasses.MISSING


def _widths(turn: _core.Turn, tag: int, layout: Layout, instead: str) -> dict[str, int]:
    widths = turn.field_bits(tag)
    if layout.item_fields or max(widths.values(), default=0) > 64:
        raise ModelViolation(
            f"{layout.make.__name__} has a list or a field of over 64 bits, so it needs `{instead}`"
        )
    return widths


def _default(layout: Layout, name: str) -> object:
    field = getattr(layout.make, "__dataclass_fields__", {}).get(name)
    if field is None:
        return _MISSING
    return field.default if field.default_factory is _MISSING else field.default_factory()


def _is_run(value: object) -> bool:
    """Such as a generator, or a dict's values, which NumPy takes for one object."""
    return isinstance(value, Iterable) and not isinstance(value, Mapping | Set | np.ndarray)


def _is_unsigned_word(field: Field, bits: int) -> bool:
    return bits == 64 and field.kind is Kind.NUMBER


class _Columns:
    """The arguments of `send_each`, as arrays of 64-bit integers. One of no dimensions stands for all."""

    def __init__(self, widths: dict[str, int], given: dict[str, Any]) -> None:
        self.widths = widths
        self.given = given
        self.length: tuple[str, int] | None = None
        """That of the first array, after its name."""

    def integers(self, name: str, value: Any, checked: Callable[[object], int], fills_word: bool) -> Any:
        """The engine checks each word, so `checked` is for values that a word would not show to be wrong."""
        try:
            array = np.asarray(value)
        except ValueError:
            array = np.asarray(value, object)  # Its rows differ in length.
        if array.ndim == 0 and array.dtype == object and _is_run(value):
            return self.integers(name, list(value), checked, fills_word)
        if array.ndim > 1:
            raise TypeError(f"{name} has the shape {array.shape}, but send_each takes one entry a message")
        if array.ndim == 1:
            self.length = first, length = self.length or (name, len(array))
            if len(array) != length:
                raise ValueError(f"{name} has {len(array)} entries, but {first} has {length}")
        if array.dtype.kind not in "biu":
            # NumPy makes floats or objects of integers that no one type of its own can hold.
            items = [checked(item) % 2**64 for item in np.asarray(value, object).flat]
            return np.array(items, np.uint64).reshape(array.shape).view(np.int64)
        if array.size > 0 and (fills_word or (array.dtype.kind, array.itemsize) == ("u", 8)):
            checked(int(array.min()))
            checked(int(array.max()))
        return array.astype(np.int64, copy=False)

    def field(self, field: Field, value: object) -> Any:
        bits = self.widths[field.name]
        return self.integers(
            f"the field '{field.name}'",
            value,
            lambda item: field.checked(item, bits),
            _is_unsigned_word(field, bits),
        )

    def spread(self, layout: Layout, name: str, value: Any) -> Iterator[Any]:
        """A column for each of the layout's fields. A keyword such as "edge.low" comes before `value`."""
        value = self.given.pop(name, value)
        if layout.form is Form.INTEGER:
            if value is _MISSING:
                raise TypeError(f"send_each lacks the field '{name}'")
            yield self.field(layout.fields[0], value)
        elif layout.form is Form.OPTIONAL:
            yield from self._optional(layout, name, value)
        else:
            for member, part in zip(layout.names, layout.parts, strict=True):
                if value is not _MISSING and not hasattr(value, member):
                    raise TypeError(
                        f"the field '{name}' takes one {layout.make.__name__}, whose members may be arrays"
                    )
                inner = _default(layout, member) if value is _MISSING else getattr(value, member)
                yield from self.spread(part, f"{name}.{member}".removeprefix("."), inner)

    def _optional(self, layout: Layout, name: str, value: Any) -> Iterator[Any]:
        flag, *fields = layout.fields
        if value is None and any(field.name in self.given for field in fields):
            value = _MISSING
        yield (present := self.field(flag, self.given.pop(flag.name, value is not None)))
        if value is None and not present.any():
            yield from [present] * len(fields)
            return
        for column in self.spread(layout.parts[0], name, value):
            yield np.where(present, column, 0)


def _keywords(layout: Layout) -> set[str]:
    """The name of each field, and of each group around it."""
    paths = [field.name.split(".") for field in layout.fields] + [[name] for name in layout.names]
    return {".".join(path[: end + 1]) for path in paths for end in range(len(path))}


def send_each(turn: _core.Turn, tag: int, layout: Layout, to: Any, fields: dict[str, Any]) -> None:
    if to is None:
        if "to" in layout.names or "to" not in fields:
            raise TypeError("send_each takes the receivers as its second argument")
        to = fields.pop("to")
    widths = _widths(turn, tag, layout, "send")
    if fields.keys() - widths.keys() and (unknown := fields.keys() - _keywords(layout)):
        known = ", ".join(field.name for field in layout.fields) or "none"
        raise TypeError(f"{layout.make.__name__} has no field {min(unknown)!r}. It has {known}")
    arguments = _Columns(widths, fields)
    receivers = arguments.integers("`to`", list(to) if isinstance(to, Mapping | Set) else to, node_id, False)
    columns = [receivers, *arguments.spread(layout, "", _MISSING)]
    table = np.empty((len(columns), arguments.length[1] if arguments.length else 1), np.int64)
    for row, column in enumerate(columns):
        table[row] = column
    turn.send_table(tag, table)


def received_arrays(turn: _core.Turn, tag: int, layout: Layout) -> dict[str, Any]:
    widths = _widths(turn, tag, layout, "received")
    table = np.frombuffer(turn.received_table(tag), np.int64).reshape(1 + len(widths), -1)
    arrays: dict[str, Any] = {"from": table[0]}
    for row, field in enumerate(layout.fields, 1):
        if field.kind is Kind.FLAG:
            arrays[field.name] = table[row] != 0
        else:
            arrays[field.name] = table[row].view(
                np.uint64 if _is_unsigned_word(field, widths[field.name]) else np.int64
            )
    return arrays
