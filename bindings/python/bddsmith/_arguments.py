"""Checks of what callers pass. Python would read many wrong arguments as something, and silently."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from typing import Any, TypeVar

from ._calls import SIZE_MAX, Error, ffi

Item = TypeVar("Item")


def unsigned(name: str, number: float, bits: int = 64) -> int:
    """A float counts if it is whole, as 1e9 is."""
    if isinstance(number, float) and not number.is_integer():
        raise Error(f"{name} must be a whole number, not {number}")
    whole = int(number) if isinstance(number, float) else operator.index(number)
    if not 0 <= whole < 1 << bits:
        raise Error(f"{name} must be from 0 to 2**{bits} - 1, not {number}")
    return whole


def ends(name: str, numbers: int | range | None) -> tuple[int, int]:
    """The least and the greatest."""
    if numbers is None:
        return 0, SIZE_MAX
    if not isinstance(numbers, range):
        return unsigned(name, numbers), unsigned(name, numbers)
    if numbers.step != 1 or numbers.stop <= numbers.start:
        raise Error(f"{name} must be a range that has step 1 and is not empty, not {numbers}")
    return unsigned(name, numbers.start), min(numbers.stop - 1, SIZE_MAX)


def choice(name: str, value: str, choices: Sequence[str]) -> int:
    if value not in choices:
        raise Error(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
    return choices.index(value)


def by_variable(name: str, items: Iterable[Item] | Mapping[Any, Item], vars: int) -> list[Item]:
    """An item for each variable, top first, from a sequence or from a mapping by variable."""
    if isinstance(items, Mapping):
        missing = next((var for var in range(vars) if var not in items), None)
        if missing is not None:
            raise Error(f"{name} lacks variable {missing}")
        if len(items) > vars:
            unknown = next(key for key in items if key not in range(vars))
            raise Error(f"{name} has the key {unknown!r}, which is none of the {vars} variables")
        return [items[var] for var in range(vars)]
    # The keys of a dict are a Set too, but they have an order.
    if isinstance(items, AbstractSet) and not isinstance(items, type({}.keys())):
        raise Error(f"{name} must have an order, which a set lacks")
    return list(items)


def by_name(values: Mapping[Any, Item], names: Sequence[str]) -> list[Item]:
    """A name that is none of the diagram's is passed over, since an assignment often serves many diagrams."""
    if len(set(names)) < len(names):
        raise Error("two variables have one name, so give the values by level")
    missing = next((name for name in names if name not in values), None)
    if missing is not None:
        raise Error(f"values lacks the variable {missing!r}")
    return [values[name] for name in names]


def table_number(table: Any, vars: int) -> int:
    """A truth table as the integer whose bit `i` is row `i`."""
    rows = 1 << vars
    if isinstance(table, str):
        text = table.strip()
        if re.fullmatch("(0b)?[01]+", text) and len(text.removeprefix("0b")) == rows:
            number = int(text, 2)
        elif re.fullmatch("(0x)?[0-9a-f]+", text, re.IGNORECASE) and len(
            text.lower().removeprefix("0x")
        ) == max(1, rows // 4):
            number = int(text, 16)
        else:
            raise Error(
                f"a truth table of {vars} variables has {rows} binary or {max(1, rows // 4)} hexadecimal digits"
            )
    elif isinstance(table, Iterable) and getattr(table, "shape", None) != ():
        values = by_variable("a truth table", table, rows)
        if len(values) != rows or any(value not in (0, 1) for value in values):
            raise Error(f"a truth table of {vars} variables is a list of {rows} values, each 0 or 1")
        number = int("".join("01"[bool(value)] for value in reversed(values)), 2)
    else:
        number = operator.index(table)
    if number < 0 or number.bit_length() > rows:
        raise Error(f"a truth table of {vars} variables is a number of at most {rows} bits")
    return number


def truth_values(values: Iterable[object], vars: int) -> bytes:
    """Text is read as its digits, since "0" is true in Python."""
    if isinstance(values, bytes | bytearray) and not values.strip(b"01"):
        values = values.decode()

    def truth(value: object) -> bool:
        if isinstance(value, str) and value not in ("0", "1"):
            raise Error(f"a value given as text must be 0 or 1, not {value!r}")
        return value == "1" if isinstance(value, str) else bool(value)

    return bytes(map(truth, by_variable("values", values, vars)))


def c_strings(names: Iterable[str | None]) -> list[Any]:
    if isinstance(names, str):
        raise Error(f"expected a list of names, not the one text {names!r}")

    def c_string(name: str | None) -> Any:
        if name is not None and (not isinstance(name, str) or "\0" in name):
            raise Error(f"a name is text without the character NUL, not {name!r}")
        return ffi.NULL if name is None else ffi.new("char[]", name.encode(errors="surrogatepass"))

    return list(map(c_string, names))
