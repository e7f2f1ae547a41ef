"""A diagram as a value."""

from __future__ import annotations

import os
import struct
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, get_args

from ._arguments import by_variable, choice, truth_values, unsigned
from ._calls import Error, Status, check, ffi, from_decimal, lib, make, output, text
from ._drawing import svg

Kind = Literal["bdd", "bcdd", "zdd", "qdd"]
Format = Literal[
    "json",
    "dot",
    "dot-spine",
    "dddmp",
    "dddmp-zdd",
    "buddy",
    "libbdd",
    "libbdd-text",
    "libbdd-zdd",
    "hex",
    "truth",
]

KINDS: tuple[Kind, ...] = get_args(Kind)
NODE = struct.Struct("=III")
NEGATED = 1 << 31


def _edge_for_c(edge: int) -> int:
    return unsigned("an edge", max(edge, ~edge), 31) | (NEGATED if edge < 0 else 0)


def _edge_from_c(edge: int) -> int:
    return ~(edge ^ NEGATED) if edge & NEGATED else edge


class Diagram:
    """A valid diagram in canonical order, so that equal functions of one kind are equal.

    A node is `(var, low, high)`. As in JSON, the negated edge to node `i` is `~i`, or `-1 - i`.
    """

    __slots__ = ("_kind", "_packed", "_root", "_vars")

    def __init__(self, kind: Kind, vars: int, nodes: Iterable[Sequence[int]], root: int) -> None:
        """Checks the nodes, which may be in any children-first order after the terminals."""
        packed = (
            NODE.pack(unsigned("var", var, 32), _edge_for_c(low), _edge_for_c(high))
            for var, low, high in nodes
        )
        self._kind, self._vars = kind, unsigned("vars", vars, 32)
        self._packed, self._root = b"".join(packed), _edge_for_c(root)
        canonical = self.convert(kind)
        self._packed, self._root = canonical._packed, canonical._root

    @staticmethod
    def _trusted(kind: Kind, vars: int, nodes: Any, size: int, root: int) -> Diagram:
        diagram = object.__new__(Diagram)
        diagram._kind, diagram._vars, diagram._root = kind, vars, root
        diagram._packed = bytes(ffi.buffer(nodes, size * NODE.size))
        return diagram

    @staticmethod
    def from_truth_table(vars: int, table: int, kind: Kind = "bdd") -> Diagram:
        """Bit `i` of `table` is row `i`, and variable `j` is bit `j` of `i`."""
        if unsigned("vars", vars, 32) > 28:
            raise Error(f"a truth table has at most 28 variables, not {vars}", Status.LIMIT)
        if table < 0 or table.bit_length() > 1 << vars:
            raise Error(f"a truth table of {vars} variables is a number of at most {1 << vars} bits")
        rows = table.to_bytes(max(1, (1 << vars) // 8), "little")
        return take(lib.bddsmith_compact, vars, rows, len(rows), choice("kind", kind, KINDS))[0]

    @property
    def kind(self) -> Kind:
        return self._kind

    @property
    def vars(self) -> int:
        return self._vars

    @property
    def size(self) -> int:
        """The decision nodes plus the terminals."""
        return len(self._packed) // NODE.size

    @property
    def root(self) -> int:
        return _edge_from_c(self._root)

    @property
    def nodes(self) -> list[tuple[int, int, int]]:
        """A new list: the terminals, then the decision nodes, children first."""
        return [(var, _edge_from_c(low), high) for var, low, high in NODE.iter_unpack(self._packed)]

    @property
    def profile(self) -> list[int]:
        """The number of nodes on each variable, top first."""
        counts = [0] * (self.vars + 1)
        for var, _, _ in NODE.iter_unpack(self._packed):
            counts[var] += 1
        return counts[:-1]

    def evaluate(self, values: Iterable[object]) -> bool:
        """The function's value, given a truth value for each variable: in order, as digits or as a mapping."""
        inputs, value = truth_values(values, self.vars), ffi.new("bool *")
        check(self._pass_to(lib.bddsmith_evaluate)(inputs, len(inputs), value))
        return bool(value[0])

    def truth_table(self) -> int:
        """The inverse of `from_truth_table`."""
        return int.from_bytes(output(self._pass_to(lib.bddsmith_truth_table), item="uint8_t"), "little")

    def convert(self, kind: Kind) -> Diagram:
        """The same function as a diagram of another kind."""
        return take(self._pass_to(lib.bddsmith_convert), choice("kind", kind, KINDS))[0]

    def spine_weight(self) -> int:
        """How many diagrams have the same spine."""
        return from_decimal(text(self._pass_to(lib.bddsmith_spine_weight)))

    def to_bytes(self, format: Format = "json") -> bytes:
        """The contents of a file in that format."""
        choice("format", format, get_args(Format))
        return output(self._pass_to(lib.bddsmith_write), format.encode(), capacity=4096 + 48 * self.size)[:-1]

    def to_dd(self, manager: Any, names: Sequence[str] | Mapping[int, str] | None = None) -> Any:
        """The function in a `dd.cudd.BDD` or `dd.autoref.BDD`. It declares the names, x0, x1, ... by default."""
        names = (
            [f"x{var}" for var in range(self.vars)]
            if names is None
            else by_variable("names", names, self.vars)
        )
        if len(names) != self.vars or len(set(names)) != self.vars:
            raise Error(f"the diagram needs {self.vars} different names, not {list(names)}")
        manager.declare(*names)
        return self._build([manager.false, manager.true], [manager.var(name) for name in names], manager.ite)

    def to_oxidd(self, manager: Any) -> Any:
        """The function in an OxiDD manager. It adds the variables that the manager lacks."""
        manager.add_vars(max(0, self.vars - manager.num_vars()))
        variables = [manager.var(var) for var in range(self.vars)]
        return self._build(
            [manager.false(), manager.true()], variables, lambda var, high, low: var.ite(high, low)
        )

    def _build(self, built: list[Any], variables: list[Any], ite: Callable[[Any, Any, Any], Any]) -> Any:
        plain = self.convert("bdd")
        for var, low, high in plain.nodes[2:]:
            built.append(ite(variables[var], built[high], built[low]))
        return built[plain.root]

    def _pass_to(self, function: Any, *before: object) -> Callable[..., int]:
        """The C function, with a view of this diagram as its next argument."""

        def call(*after: object) -> int:
            nodes = ffi.from_buffer("bddsmith_node[]", self._packed)
            view = ffi.new(
                "bddsmith_diagram *",
                (choice("kind", self.kind, KINDS), self.vars, nodes, self.size, self._root),
            )
            return int(function(*before, view, *after))

        return call

    def _key(self) -> tuple[Kind, int, int, bytes]:
        return self._kind, self._vars, self._root, self._packed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Diagram) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        if self.size > 200:
            return f"<{self.kind} of size {self.size} on {self.vars} variables>"
        return f"Diagram({self.kind!r}, {self.vars}, {self.nodes}, {self.root})"

    def _repr_svg_(self) -> str | None:
        """Notebooks draw diagrams of up to 1000 nodes."""
        return svg(self.vars, self.nodes, self.root) if self.size <= 1000 else None


def take(function: Any, *args: object) -> list[Diagram]:
    """The diagrams that a C function hands over."""
    handle, view, found = make(function, "bddsmith_diagrams", *args), ffi.new("bddsmith_diagram *"), []
    for index in range(lib.bddsmith_diagrams_count(handle)):
        check(lib.bddsmith_diagrams_get(handle, index, view))
        found.append(Diagram._trusted(KINDS[view.kind], view.vars, view.nodes, view.size, view.root))
    return found


def read(
    source: bytes | bytearray | memoryview | str | os.PathLike[str], format: Format | None = None
) -> list[Diagram]:
    """The diagrams in a file, given by its path or as bytes. Without a format, it is detected."""
    contents = (
        bytes(source) if isinstance(source, bytes | bytearray | memoryview) else Path(source).read_bytes()
    )
    if format is not None:
        choice("format", format, get_args(Format))
    elif isinstance(source, str | os.PathLike):
        return take(lib.bddsmith_read_named, contents, len(contents), os.fsencode(source))
    return take(lib.bddsmith_read, contents, len(contents), ffi.NULL if format is None else format.encode())
