"""Message types. A class's annotations give its wire format, and the receiver gets only those bits."""

from __future__ import annotations

import dataclasses
import enum
import operator
import sys
import types
import typing
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, NoReturn, dataclass_transform

from ._annotations import field_hint, remember_names, unwrap
from ._errors import InputError, ModelViolation


class Widths(NamedTuple):
    """The sizes that all nodes agree on before a run."""

    nodes: int
    id_bits: int
    weight_bits: int


class Edge(NamedTuple):
    """An edge as nodes see it. Edges compare by (weight, low, high), so the minimum tree is unique."""

    weight: int
    low: int
    high: int

    @staticmethod
    def between(a: int, b: int, weight: int) -> Edge:
        return Edge(weight, min(a, b), max(a, b))

    def other_end(self, end: int) -> int:
        return self.high if end == self.low else self.low


@dataclasses.dataclass(frozen=True)
class Bits:
    """The width of a number that is not negative: `Annotated[int, Bits(8)]`, or a function of the widths."""

    width: int | Callable[[Widths], int]


# In the order of the library's FieldKind. As integers, `typing` would confuse them with other annotations.
Kind = enum.Enum("Kind", ["ID", "WEIGHT", "COUNT", "LEVEL", "FLAG", "NUMBER"], start=0)

Id = Annotated[int, Kind.ID]
Weight = Annotated[int, Kind.WEIGHT]
Count = Annotated[int, Kind.COUNT]
Level = Annotated[int, Kind.LEVEL]


@dataclass_transform(frozen_default=True)
class Message:
    """Subclass this and annotate the fields. The class becomes a frozen dataclass."""

    def __init_subclass__(cls) -> None:
        if "__dataclass_fields__" in vars(cls):
            return  # It is the copy that `@dataclass(slots=True)` makes.
        declared = {name: value for name, value in vars(cls).items() if isinstance(value, dataclasses.Field)}
        has_own_init = "__init__" in vars(cls) or hasattr(cls, "__post_init__")
        dataclasses.dataclass(frozen=True)(cls)
        cls.__plain_init__ = None if has_own_init else cls.__init__  # type: ignore[attr-defined]
        remember_names(cls)
        # A `@dataclass` of the user's own comes next, and must find the class as it was written.
        del cls.__setattr__, cls.__delattr__
        for name in declared.keys() - vars(cls).keys():
            setattr(cls, name, declared[name])

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise dataclasses.FrozenInstanceError(f"cannot change the field {name!r}: a message is frozen")

    __delattr__ = __setattr__


def as_integer(value: Any) -> int | None:
    """NumPy's booleans count too, as Python's do."""
    if getattr(value, "dtype", None) == "bool" and getattr(value, "ndim", None) == 0:
        return int(value)
    try:
        return operator.index(value)
    except TypeError:
        return None


def within(value: Any, what: str, lowest: int = 0, end: int = 2**32) -> int:
    number = value if type(value) is int else as_integer(value)
    if number is None or not lowest <= number < end:
        raise ModelViolation(f"{value!r} is not {what}")
    return number


def node_id(value: object) -> int:
    return within(value, "a node id")


class Field(NamedTuple):
    """One integer on the wire."""

    name: str
    kind: Kind
    bits: Bits = Bits(0)

    def at(self, widths: Widths) -> tuple[str, int, int]:
        given = self.bits.width(widths) if callable(self.bits.width) else self.bits.width
        width = as_integer(given) or 0
        if self.kind is Kind.NUMBER and not 1 <= width <= 2**24:
            raise ModelViolation(
                f"the field '{self.name}' is declared {given!r} bits wide; a field has 1 to 2^24"
            )
        return self.name, self.kind.value, width

    def checked(self, value: object, number_bits: int | None = None) -> int:
        """The engine checks values against the field's real width. Only a number can be wider than a word."""
        number = as_integer(value)
        if number is None:
            raise TypeError(f"the field '{self.name}' holds an integer, not {value!r}")
        if self.kind is Kind.NUMBER:
            fits = number >= 0 and (number_bits is None or number.bit_length() <= number_bits)
        else:
            fits = (-(2**63) if self.kind is Kind.WEIGHT else 0) <= number < 2**63
        if not fits:
            # Python refuses to write a very long integer in decimal.
            told = number if number.bit_length() <= 256 else f"{number:#x}"[:20] + "..."
            raise ModelViolation(f"{told} does not fit in the field '{self.name}'")
        return number


# In the order of the binding's Codec::Form. A plain group can be made without a call of its `__init__`.
Form = enum.Enum("Form", ["INTEGER", "GROUP", "PLAIN_GROUP", "OPTIONAL", "LIST"], start=0)


class Layout(NamedTuple):
    """How a value becomes the integers of `fields`, then of `item_fields` for each list item.

    congest/binding/codec.cpp does the work.
    """

    form: Form
    fields: list[Field]
    item_fields: list[Field]
    parts: tuple[Layout, ...] = ()
    make: Any = None
    """The class of an integer or a group."""
    names: tuple[str, ...] = ()
    """A group's attribute for each part."""


def _is_plain(kind: Any, names: int) -> bool:
    """Whether calling the class would only store its arguments."""
    init = vars(kind).get("__plain_init__")
    return (
        init is kind.__init__
        and init.__code__.co_argcount + init.__code__.co_kwonlyargcount == 1 + names
        and kind.__new__ is object.__new__
        and type(kind) is type
    )


def _group(make: Any, hints: dict[str, Any], prefix: str) -> Layout:
    parts = tuple(_layout(hint, prefix + name) for name, hint in hints.items())
    if any(part.item_fields for part in (parts if prefix else parts[:-1])):
        raise InputError("a message holds at most one list, as its last field")
    return Layout(
        Form.PLAIN_GROUP if _is_plain(make, len(parts)) else Form.GROUP,
        [field for part in parts for field in part.fields],
        parts[-1].item_fields if parts else [],
        parts,
        make,
        tuple(map(sys.intern, hints)),
    )


def _optional(inner: Layout, name: str) -> Layout:
    return Layout(Form.OPTIONAL, [Field(f"{name}.present", Kind.FLAG), *inner.fields], [], (inner,))


def _list(item: Layout, name: str) -> Layout:
    if not item.fields:
        raise InputError(f"the items of '{name}' have no fields")
    return Layout(Form.LIST, [Field(f"{name}.count", Kind.COUNT)], item.fields, (item,))


def _width(extras: list[object], name: str) -> Field | None:
    """The outermost width counts, so `Annotated[Count, Bits(3)]` has three bits."""
    for extra in reversed(extras):
        if isinstance(extra, Kind):
            return Field(name, extra)
        if isinstance(extra, Bits):
            return Field(name, Kind.NUMBER, extra)
        if extra is Bits or as_integer(extra) is not None or _width(unwrap(extra)[1], name):
            raise InputError(f"the field '{name}' is annotated with {extra!r}. A width is written Bits(k)")
    return None


def _layout(annotation: Any, name: str) -> Layout:
    hint, extras = unwrap(annotation)
    origin = typing.get_origin(hint)
    is_class = origin is None and isinstance(hint, type)
    if field := _width(extras, name):
        if is_class and issubclass(hint, int):
            return Layout(Form.INTEGER, [field], [], make=hint)
        raise InputError(
            f"the field '{name}' has a width, but is not a single integer. Put the width on the integer, as "
            "in `Annotated[int, Bits(k)] | None` or `list[Annotated[int, Bits(k)]]`"
        )
    if hint is bool:
        return Layout(Form.INTEGER, [Field(name, Kind.FLAG)], [], make=bool)
    if hint is Edge:
        return _group(Edge, {"low": Id, "high": Id, "weight": Weight}, f"{name}.")
    if is_class and dataclasses.is_dataclass(hint):
        return message_layout(hint, f"{name}.")
    members = [argument for argument in typing.get_args(hint) if argument is not types.NoneType]
    if origin in (list, typing.Union, types.UnionType) and len(members) == 1:
        inner = _layout(members[0], name)
        if not inner.item_fields:
            return _list(inner, name) if origin is list else _optional(inner, name)
    raise InputError(
        f"the field '{name}' has no width on the wire. Annotate it as Id, Weight, Count, Level, bool, Edge, "
        "Annotated[int, Bits(k)] or a Message; as one of those `| None`; or as a list of them"
    )


def message_layout(message: Any, prefix: str = "") -> Layout:
    fields = dataclasses.fields(message)
    for field in fields:
        if isinstance(field.default, Bits):
            raise InputError(f"the field '{field.name}' has Bits as its value. Write Annotated[int, Bits(k)]")
        if not field.init:
            raise InputError(f"the field '{field.name}' has init=False, so a receiver could not be given it")
    try:
        return _group(message, {field.name: field_hint(message, field) for field in fields}, prefix)
    except RecursionError:
        raise InputError("a message cannot contain itself") from None
