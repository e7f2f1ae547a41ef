"""A diagram as a value."""

from __future__ import annotations

import itertools
import operator
import os
import secrets
import struct
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, SupportsIndex, get_args

from ._arguments import by_name, by_variable, c_strings, choice, table_number, truth_values, unsigned
from ._arrays import from_array, to_array
from ._calls import Error, Status, check, ffi, from_decimal, lib, make, output, text, thread_options
from ._drawing import svg
from ._packages import Found, from_dd, from_oxidd, is_zdd_manager, oxidd_variables

Kind = Literal["bdd", "bcdd", "zdd", "qdd", "add"]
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
    "dd-json",
    "graphillion",
    "hex",
    "truth",
    "same",
]

KINDS: tuple[Kind, ...] = get_args(Kind)
NODE = struct.Struct("=III")
NEGATED = 1 << 31


def _edge_for_c(edge: int) -> int:
    return unsigned("an edge", ~edge if edge < 0 else edge, 31) | (NEGATED if edge < 0 else 0)


def _edge_from_c(edge: int) -> int:
    return ~(edge ^ NEGATED) if edge & NEGATED else edge


def _checked(kind: Kind, vars: int, packed: Any, roots: list[int]) -> Any:
    nodes = ffi.from_buffer("bddsmith_node[]", packed)
    view = ffi.new("bddsmith_diagram *", (choice("kind", kind, KINDS), vars, nodes, len(nodes), 0))
    return make(lib.bddsmith_graph_new, "bddsmith_graph", view, ffi.new("uint32_t[]", roots), len(roots))


class Diagram:
    """A valid diagram in canonical order, so that equal functions of one kind are equal.

    A node is `(var, low, high)`, and `var` is its level. As in JSON, the negated edge to node `i` is `~i`,
    or `-1 - i`. Names and ids have no part in equality, but the values of an add do.
    """

    __slots__ = ("_handle", "_parts")

    def __init__(
        self, kind: Kind, vars: int, nodes: Iterable[Sequence[int]], root: int | Iterable[int]
    ) -> None:
        """Checks the nodes, which may be in any children-first order after the terminals.

        They may be a NumPy array of the shape `(size, 3)`. `root` is one edge, or one for each of several functions.
        """
        packed = from_array(nodes) if hasattr(nodes, "__array__") else None
        if packed is None:
            packed = b"".join(
                NODE.pack(unsigned("var", var, 32), _edge_for_c(low), _edge_for_c(high))
                for var, low, high in nodes
            )
        roots = map(_edge_for_c, root if isinstance(root, Iterable) else [root])
        self._hold(_checked(kind, unsigned("vars", vars, 32), packed, list(roots)))

    def _hold(self, handle: Any) -> Diagram:
        self._handle, self._parts = handle, ffi.new("bddsmith_parts *")
        check(lib.bddsmith_graph_parts(handle, self._parts))
        return self

    @staticmethod
    def join(parts: Iterable[Diagram]) -> Diagram:
        """One shared diagram with the roots of all the parts."""
        handles = [part._handle for part in parts]
        return made_by(lib.bddsmith_graph_join, handles, len(handles))

    @staticmethod
    def from_truth_table(
        vars: int, table: SupportsIndex | str | Iterable[object], kind: Kind = "bdd"
    ) -> Diagram:
        """Row `i` is bit `i` of an integer, or item `i` of a list. Variable `j` is bit `j` of `i`.

        A string is that integer in hexadecimal or binary digits, so its last row comes first, as in a file.
        """
        vars = unsigned("vars", vars, 32)
        if vars > 28:
            raise Error(f"a truth table has at most 28 variables, not {vars}", Status.LIMIT)
        table = table_number(table, vars)
        rows = table.to_bytes(max(1, (1 << vars) // 8), "little")
        return take(lib.bddsmith_compact, vars, rows, len(rows), choice("kind", kind, KINDS))[0]

    @staticmethod
    def from_dd(function: Any) -> Diagram:
        """A function of `dd`, or a list of them, on all the manager's variables, with their names and order."""
        return _imported(from_dd(function))

    @staticmethod
    def from_oxidd(function: Any) -> Diagram:
        """A function of OxiDD, or a list of them, on all the manager's variables, with their names and order."""
        return _imported(from_oxidd(function))

    @property
    def kind(self) -> Kind:
        return KINDS[int(self._parts.kind)]

    @property
    def vars(self) -> int:
        return int(self._parts.vars)

    @property
    def size(self) -> int:
        """The decision nodes plus the terminals."""
        return int(self._parts.size)

    @property
    def terminals(self) -> int:
        return int(self._parts.terminals)

    @property
    def root(self) -> int:
        """Of several, it is the first."""
        return _edge_from_c(self._parts.roots[0])

    @property
    def roots(self) -> list[int]:
        return list(map(_edge_from_c, ffi.unpack(self._parts.roots, self._parts.root_count)))

    @property
    def nodes(self) -> list[tuple[int, int, int]]:
        """A new list: the terminals, then the decision nodes, children first."""
        return [(var, _edge_from_c(low), high) for var, low, high in NODE.iter_unpack(self._packed())]

    @property
    def profile(self) -> list[int]:
        """The number of nodes on each variable, top first."""
        counts = [0] * (self.vars + 1)
        for var, _, _ in NODE.iter_unpack(self._packed()):
            counts[var] += 1
        return counts[:-1]

    @property
    def names(self) -> list[str | None]:
        """Each variable's name, top level first."""
        return [text(lib.bddsmith_graph_name, self._handle, var) or None for var in range(self.vars)]

    @property
    def ids(self) -> list[int]:
        """Each variable's number in the package that it came from, top level first."""
        return list(ffi.unpack(self._parts.ids, self.vars) if self._parts.ids else range(self.vars))

    @property
    def root_names(self) -> list[str | None]:
        roots = range(self._parts.root_count)
        return [text(lib.bddsmith_graph_root_name, self._handle, root) or None for root in roots]

    @property
    def values(self) -> list[float]:
        """What each terminal is worth."""
        if self._parts.values:
            return list(ffi.unpack(self._parts.values, self.terminals))
        return [1.0] if self.kind == "bcdd" else list(map(float, range(self.terminals)))

    def with_labels(
        self,
        *,
        names: Sequence[str | None] | Mapping[int, str | None] | None = None,
        ids: Sequence[int] | Mapping[int, int] | None = None,
        root_names: Sequence[str | None] | None = None,
        values: Sequence[float] | None = None,
    ) -> Diagram:
        """A copy with these in place of its own. An empty list removes them. Values ascend."""
        copy = make(lib.bddsmith_graph_convert, "bddsmith_graph", self._handle, self._parts.kind)

        def put(name: str, items: Sequence[object]) -> None:
            check(getattr(lib, f"bddsmith_graph_set_{name}")(copy, items, len(items)))

        if names is not None:
            put(
                "names",
                c_strings(by_variable("names", names, self.vars) if isinstance(names, Mapping) else names),
            )
        if ids is not None:
            put("ids", [unsigned("an id", number, 32) for number in by_variable("ids", ids, self.vars)])
        if root_names is not None:
            put("root_names", c_strings([] if all(name is None for name in root_names) else root_names))
        if values is not None:
            put("values", list(map(float, values)))
        return holding(copy)

    def split(self) -> list[Diagram]:
        """A diagram for each root."""
        return take(lib.bddsmith_graph_split, self._handle)

    def rewired(
        self,
        seed: int | None = None,
        index: int = 0,
        *,
        progress: Callable[[float], object] | None = None,
        work_limit: float | None = None,
    ) -> Diagram:
        """A random twin that keeps, for every node, the levels or terminals that its two edges go to.

        `progress` and `work_limit` are as for a `Context`.
        """
        seed = secrets.randbits(64) if seed is None else unsigned("seed", seed)
        with thread_options(progress, work_limit):
            return made_by(lib.bddsmith_graph_rewire, self._handle, seed, unsigned("index", index))

    def evaluate(self, values: Iterable[object]) -> bool:
        """The function's value, given a truth value for each variable: in order, or as digits.

        A mapping has the variables' levels as its keys, or their names.
        """
        self._check_one_function("a truth value")
        return self.evaluate_root(0, values) == 1

    def evaluate_root(self, root: int, values: Iterable[object]) -> float:
        """The same for one of the roots: the number of an add's terminal, and else 0 or 1."""
        if isinstance(values, Mapping) and all(isinstance(key, str) for key in values):
            values = by_name(values, self._shown_names())
        inputs, value = truth_values(values, self.vars), ffi.new("double *")
        check(lib.bddsmith_graph_evaluate(self._handle, unsigned("root", root), inputs, len(inputs), value))
        return float(value[0])

    def truth_table(self) -> int:
        """The inverse of `from_truth_table`."""
        rows = output(lib.bddsmith_truth_table, self._view("a truth table"), item="uint8_t")
        return int.from_bytes(rows, "little")

    def convert(self, kind: Kind) -> Diagram:
        """The same functions as a diagram of another kind. An add converts if its values are 0 and 1."""
        return made_by(lib.bddsmith_graph_convert, self._handle, choice("kind", kind, KINDS))

    def spine_weight(self) -> int:
        """How many diagrams have the same spine."""
        return from_decimal(text(lib.bddsmith_spine_weight, self._view("a spine")))

    def to_bytes(self, format: Format = "json") -> bytes:
        """The contents of a file in that format. "same" is that of the file that it, or its model, came from."""
        choice("format", format, get_args(Format))
        room = 4096 + 48 * self.size
        return output(lib.bddsmith_graph_write, self._handle, format.encode(), capacity=room)[:-1]

    def to_dd(self, manager: Any, names: Sequence[str] | Mapping[int, str] | None = None) -> Any:
        """The function in a `dd.cudd.BDD` or `dd.autoref.BDD`, or a list for several roots.

        It declares the names, top level first. By default they are its own, or `x` and the id.
        """
        names = self._shown_names() if names is None else by_variable("names", names, self.vars)
        if len(names) != self.vars or len(set(names)) != self.vars:
            raise Error(f"the diagram needs {self.vars} different names, not {list(names)}")
        manager.declare(*names)
        others = map(manager.var, set(manager.vars) - set(names))
        terminals = [manager.false, self._base(manager, manager.true, others)]
        return self._build(terminals, [manager.var(name) for name in names], manager.ite)

    def to_oxidd(self, manager: Any) -> Any:
        """The same in an OxiDD manager. It adds the variables that the manager lacks.

        A variable goes by its name if the manager has all the diagram's names, and else by its id. So what came from
        a manager goes back as the same function. What came from a file goes by level, and so has its size in a
        fresh manager, unless the manager has the file's order.
        """
        numbers = oxidd_variables(manager, self.names, self.ids, is_from_file=bool(self._origin()))
        others = map(manager.var, set(range(manager.num_vars())) - set(numbers))
        terminals = [manager.false(), self._base(manager, manager.true(), others)]
        variables = list(map(manager.var, numbers))
        return self._build(terminals, variables, lambda var, high, low: var.ite(high, low))

    def _base(self, manager: Any, true: Any, others: Iterable[Any]) -> Any:
        """A zdd among ZDDs stays the same family, so none of its sets has any of the other variables."""
        if self.kind == "zdd" and is_zdd_manager(manager):
            for var in others:
                true &= ~var
        return true

    def _build(self, built: list[Any], variables: list[Any], ite: Callable[[Any, Any, Any], Any]) -> Any:
        plain = self.convert("bdd")
        for var, low, high in plain.nodes[2:]:
            built.append(ite(variables[var], built[high], built[low]))
        functions = [built[root] for root in plain.roots]
        return functions if len(functions) > 1 else functions[0]

    def _shown_names(self) -> list[str]:
        names = self.names
        given = set(names)

        def made_up(number: int) -> str:
            name = f"x{number}"
            while name in given:
                name += "_"
            return name

        return [name or made_up(number) for name, number in zip(names, self.ids, strict=True)]

    def _check_one_function(self, task: str) -> None:
        if self._parts.root_count > 1 or self.kind == "add":
            what = "an add" if self.kind == "add" else f"a diagram with {self._parts.root_count} roots"
            raise Error(f"{task} is for one Boolean function, but this is {what}")

    def _view(self, task: str) -> Any:
        self._check_one_function(task)
        parts = self._parts
        return ffi.new(
            "bddsmith_diagram *", (parts.kind, parts.vars, parts.nodes, parts.size, parts.roots[0])
        )

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """`numpy.asarray(diagram)` is a new array of the nodes, in the shape `(size, 3)`."""
        if copy is False:
            raise Error("the nodes of a diagram cannot be had without a copy")
        nodes = to_array(ffi.buffer(self._parts.nodes, self.size * NODE.size))
        return nodes if dtype is None else nodes.astype(dtype, copy=False)

    def _origin(self) -> str:
        return text(lib.bddsmith_graph_origin, self._handle)

    def _packed(self) -> bytes:
        return bytes(ffi.buffer(self._parts.nodes, self.size * NODE.size))

    def _key(self) -> tuple[Kind, tuple[int, ...], tuple[float, ...], bytes]:
        return self.kind, tuple(self.roots), tuple(self.values), self._packed()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Diagram) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __getstate__(self) -> tuple[bytes, str]:
        return self.to_bytes(), self._origin()

    def __setstate__(self, state: tuple[bytes, str] | bytes | tuple[None, dict[str, Any]]) -> None:
        # Releases 1.1.0 and 1.2.0 pickled the JSON alone.
        stored, origin = (state, "") if isinstance(state, bytes) else state
        if stored is not None and isinstance(origin, str):
            handle = read(stored, "json")[0]._handle
            check(lib.bddsmith_graph_set_origin(handle, origin.encode()))
            self._hold(handle)
        else:
            # Release 1.0.0 pickled its slots.
            kind, vars, packed, root = operator.itemgetter("_kind", "_vars", "_packed", "_root")(origin)
            self._hold(_checked(kind, vars, packed, [root]))

    def __repr__(self) -> str:
        if self.size > 200:
            return f"<{self.kind} of size {self.size} on {self.vars} variables>"
        roots = self.roots
        plain = f"Diagram({self.kind!r}, {self.vars}, {self.nodes}, {roots if len(roots) > 1 else roots[0]})"
        return f"{plain}.with_labels(values={self.values})" if self._parts.values else plain

    def _repr_svg_(self) -> str | None:
        """Notebooks draw diagrams of up to 1000 nodes."""
        if self.size + len(self.roots) > 1001:
            return None
        labels = self._shown_names(), [repr(value).removesuffix(".0") for value in self.values]
        return svg(self.nodes, list(zip(self.roots, self.root_names, strict=True)), *labels)


def _imported(found: Found) -> Diagram:
    plain = Diagram(found.read_as, len(found.names), found.nodes, found.roots)
    return plain.convert(found.kind).with_labels(names=found.names, ids=found.ids)


def holding(handle: Any) -> Diagram:
    """For a `bddsmith_graph` that frees itself."""
    return object.__new__(Diagram)._hold(handle)


def made_by(function: Any, *args: object) -> Diagram:
    return holding(make(function, "bddsmith_graph", *args))


def take(function: Any, *args: object) -> list[Diagram]:
    """The diagrams that a C function hands over."""
    return _all_of(make(function, "bddsmith_diagrams", *args))


def _all_of(handle: Any) -> list[Diagram]:
    places = range(lib.bddsmith_diagrams_count(handle))
    return [made_by(lib.bddsmith_diagrams_graph, handle, place) for place in places]


def read(
    source: bytes | bytearray | memoryview | str | os.PathLike[str],
    format: Format | None = None,
    *,
    together: bool = False,
) -> list[Diagram]:
    """The diagrams in a file, given by its path or as bytes. Without a format, it is detected.

    If `together`, all the roots and lines of the file make one shared diagram. What the reader guessed or left out
    comes as a `UserWarning`.
    """
    if isinstance(source, bytes | bytearray | memoryview):
        contents, name = bytes(source), b""
    else:
        contents, name = Path(source).read_bytes(), os.fsencode(source)
    if format is not None:
        choice("format", format, get_args(Format))
    stated = ffi.NULL if format is None else format.encode()
    handle = make(
        lib.bddsmith_graph_read, "bddsmith_diagrams", contents, len(contents), stated, name, bool(together)
    )
    notes = (lib.bddsmith_diagrams_note(handle, place) for place in itertools.count())
    for note in itertools.takewhile(bool, notes):
        warnings.warn(f"{os.fsdecode(name) or 'the input'}: {ffi.string(note).decode()}", stacklevel=2)
    return _all_of(handle)
