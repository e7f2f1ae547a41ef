"""Makes a BDD package a driver for `bddsmith test` and `bench`. It needs nothing else of this package."""

from __future__ import annotations

import functools
import gc
import json
import math
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

__all__ = ["Dump", "Skip", "serve", "timed_size"]

Top = bool | float | tuple[int, Any, Any]

_timed_size = 0


class Skip(Exception):
    """Raised by any callback, it gives up the case as no fault. So does `MemoryError`."""


class _Unfit(Exception):
    """The callbacks do not suit the package, so no verdict on it can be true."""


def timed_size() -> int:
    """From `begin` on: about how many nodes a timed case needs, or 0 in a test.

    A test is best with tiny tables, and a timed case with the settings that the package recommends and with
    empty caches.
    """
    return _timed_size


def serve(
    name: str,
    *,
    ops: Mapping[str, Callable[..., Any]],
    terminal: Callable[[Any], Any] | None = None,
    node: Callable[[int, Any, Any], Any] | None = None,
    inspect: Callable[[Any], Top] | None = None,
    load: Callable[[dict[str, Any]], Any] | None = None,
    dump: Callable[[Any, Dump], int] | None = None,
    begin: Callable[[int], object] | None = None,
    end: Callable[[], object] | None = None,
    order: Callable[[], Iterable[int]] | None = None,
    kind: str = "bdd",
    max_vars: int | None = None,
    max_size: int | None = None,
    limits: Mapping[str, Mapping[str, int]] | None = None,
    version: str | None = None,
) -> None:
    """Answers cases until the input ends. What the package prints meanwhile goes to stderr.

    `node(var, low, high)` makes a function. `inspect(f)` gives `(var, low, high)` with any negation applied,
    or the bool of a terminal. In an "add", `terminal` takes a number and `inspect` gives one. Functions that
    cannot be hashed are compared with `==`, which is slower.

    Those three suit a package in which a node is cheap and its handles are equal. Any other has
    `load(operand)`, which gets a whole diagram as in the protocol, and `dump(f, out)`, which writes one to a
    `Dump` and gives its root's edge. The op "equal" is the package's own equality.

    Each op is called with its functions and then its other keys, in the order of the protocol:
    `ops["restrict"](f, vars, values)`. A "bcdd" needs the op "not". Any exception is a fault. `limits` narrows
    single ops, as in `{"rename": {"max_vars": 20}}`.

    `begin(vars)` starts a case. `end()` is called once its functions are dropped and before it is answered,
    and is the place to free a manager. `order()` gives every variable, top first. With it the package may
    reorder whenever it likes, and without it a case starts in the order of the variables' numbers.
    `version` is that of the package, for the record of a benchmark.
    """
    global _timed_size
    if not (load or terminal and node) or not (dump or inspect):
        raise ValueError("a driver needs `terminal` and `node`, or `load`; and `inspect`, or `dump`")
    if kind == "bcdd" and "not" not in ops and not (load and dump):
        raise ValueError('a driver of the kind bcdd needs the op "not"')
    if "sift" in ops and not order:
        raise ValueError('a driver with the op "sift" needs `order`')
    negate = ops.get("not") if kind == "bcdd" else None
    package = _Package(
        kind,
        load or functools.partial(_load_by_node, terminal, node, negate),
        dump or functools.partial(_dump_by_node, inspect, negate),
        ops,
        begin,
        end,
        order,
    )
    greeting = {"name": name, "kind": kind, "ops": list(ops), "timed": True}
    bounds = {"max_vars": max_vars, "max_size": max_size, "limits": limits} | (
        {"version": version} if version else {}
    )
    with os.fdopen(os.dup(1), "w") as out:
        os.dup2(2, 1)
        print(json.dumps(greeting | bounds, default=dict), file=out, flush=True)
        for line in sys.stdin:
            # As in `timeit`, Python's own collector stays out of the figures. It also slows a large case down.
            pauses = gc.isenabled() and '"timed"' in line
            if pauses:
                gc.disable()
            case = json.loads(line)
            _timed_size = case.get("size", len(line)) if case.get("timed") else 0
            answer = package.answer(case)
            if pauses:
                gc.enable()
            print(json.dumps(answer, separators=(",", ":")), file=out, flush=True)


def _count(count: float) -> object:
    if not isinstance(count, float):
        # `str` refuses numbers of more than 4300 digits.
        return f"{Decimal(int(count)):f}"
    return count if math.isfinite(count) else None if count > 0 else str(count)


# For the ops whose result is no function.
_VALUES: dict[str, Callable[[Any], object]] = {
    "count": _count,
    "support": sorted,
    "equal": bool,
    "pick": lambda values: None if values is None else list(map(bool, values)),
    "cubes": list,
}

# These give their argument.
_CHANGE_THE_MANAGER = ("reorder", "sift", "collect")

# What `inspect` may give for a decision node.
_NODES = (tuple, list)

_KEYS = ("vars", "values", "var", "to", "order", "cubes")


def _attempt(work: Callable[[], Any]) -> Any:
    try:
        return work()
    except (Skip, MemoryError) as reason:
        return {"skip": str(reason) or type(reason).__name__}
    except _Unfit as reason:
        return {"unfit": str(reason)}
    except Exception as error:  # noqa: BLE001 - whatever the package raises is its fault
        traceback.print_exc()
        return {"error": f"{type(error).__name__}: {error}"}


@dataclass
class _Package:
    kind: str
    load: Callable[[dict[str, Any]], Any]
    dump: Callable[[Any, Dump], int]
    ops: Mapping[str, Callable[..., Any]]
    begin: Callable[[int], object] | None
    end: Callable[[], object] | None
    order: Callable[[], Iterable[int]] | None

    def answer(self, case: dict[str, Any]) -> object:
        def end() -> None:
            if self.end:
                self.end()

        answer, failure_at_end = _attempt(lambda: self.results(case)), _attempt(end)
        return answer if "error" in answer else failure_at_end or answer

    def results(self, case: dict[str, Any]) -> dict[str, Any]:
        if self.begin:
            self.begin(case["vars"])
        busy, start = time.process_time(), time.perf_counter()
        values = list(map(self.load, case["operands"]))
        load, processor, seconds, shown = time.perf_counter() - start, [time.process_time() - busy], [], []
        for step in case["steps"]:
            op, args = step["op"], [values[arg] for arg in step["args"]]
            call, keys = self.ops[op], [step[key] for key in _KEYS if key in step]
            busy, start = time.process_time(), time.perf_counter()
            result = call(*args, *keys)
            seconds.append(time.perf_counter() - start)
            processor.append(time.process_time() - busy)
            values.append(args[0] if op in _CHANGE_THE_MANAGER else result)
            shown.append(self.shown(op, values[-1], case["vars"]))
        if not _timed_size:
            return {"results": shown}
        return {
            "load": load,
            "seconds": seconds,
            "processor": processor,
            "sizes": shown,
        } | self.stated_order()

    def stated_order(self) -> dict[str, Any]:
        return {"order": list(self.order())} if self.order else {}

    def shown(self, op: str, result: Any, vars: int) -> object:
        """As the answer has it: in a timed case, only its size."""
        if op in _VALUES:
            return None if _timed_size else _VALUES[op](result)
        out = Dump(self.kind, vars)
        root = self.dump(result, out)
        if _timed_size:
            return len(out._nodes)
        # After `reorder`, the order is to be the one that was asked for.
        return out._json(root) | ({} if op == "reorder" else self.stated_order())


def _load_by_node(terminal: Any, node: Any, negate: Any, operand: dict[str, Any]) -> Any:
    built: list[Any] = []
    vars, values = operand["vars"], operand.get("values", [True] if negate else [False, True])

    def follow(edge: int) -> Any:
        return negate(built[~edge]) if edge < 0 else built[edge]

    for var, low, high in operand["nodes"]:
        built.append(node(var, follow(low), follow(high)) if var < vars else terminal(values[low]))
    return follow(operand["root"])


class _Unhashable:
    """Stands for such a function in a dict. The variables at and below its top narrow the comparisons."""

    def __init__(self, function: Any, inspect: Callable[[Any], Top]) -> None:
        def outline(function: Any, depth: int) -> object:
            top = inspect(function)
            if not isinstance(top, _NODES):
                return top
            return (top[0], *(outline(child, depth - 1) for child in top[1:] if depth))

        self.function, self.hash = function, hash(outline(function, 2))

    def __hash__(self) -> int:
        return self.hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Unhashable) and bool(self.function == other.function)


def _dump_by_node(inspect: Any, negate: Any, root: Any, out: Dump) -> int:
    """A node for each of the package's, so that one too many shows. A path may be too long to recurse."""

    def key_of(function: Any) -> Any:
        try:
            hash(function)
        except TypeError:
            return _Unhashable(function, inspect)
        return function

    def inner_children(function: Any) -> list[Any]:
        top = inspect(function)
        return (
            [child for child in top[1:] if isinstance(inspect(child), _NODES)]
            if isinstance(top, _NODES)
            else []
        )

    # The root's own children may be new each time, as where `inspect` copies a whole result.
    top, twice = (
        inspect(root),
        ([list(map(key_of, inner_children(child))) for _ in range(2)] for child in inner_children(root)),
    )
    if any(first != second for first, second in twice):
        raise _Unfit(
            "`inspect` gives new handles for the same node. Such a package needs `dump` in its driver"
        )
    edges: dict[Any, int] = {}
    children: list[int] = []
    ancestors = [(root, key_of(root), top, children)]
    while True:
        function, key, top, children = ancestors[-1]
        if len(ancestors) > 2 * out._vars + 16:
            raise RecursionError("a path is far longer than there are variables")
        if isinstance(top, _NODES) and len(children) < 2:
            child = top[2] if children else top[1]
            child_key = key_of(child)
            if (known := edges.get(child_key)) is None:
                ancestors.append((child, child_key, inspect(child), []))
            else:
                children.append(known)
            continue
        edge = edges[key] = out.node(top[0], *children) if children else out._new_terminal(top)
        if negate:
            edges[key_of(negate(function))] = ~edge
        ancestors.pop()
        if not ancestors:
            return edge
        ancestors[-1][3].append(edge)


class Dump:
    """Takes the nodes of a result, children first. Both methods give an edge, which `~` negates in a "bcdd"."""

    def __init__(self, kind: str, vars: int) -> None:
        self._vars, self._is_add, self._is_signed = vars, kind == "add", kind == "bcdd"
        # The terminals of an add are not known until the end, so until then terminal i has the edge ~i.
        self._first_place = 0 if self._is_add else 1 if self._is_signed else 2
        self._nodes: list[tuple[int, int, int]] = []
        self._values: list[float] = []
        self._terminals: dict[float, int] = {}

    def terminal(self, value: float) -> int:
        """A bool, or the number of an "add". It may be asked for any number of times."""
        if value not in self._terminals:
            self._terminals[value] = self._new_terminal(value)
        return self._terminals[value]

    def node(self, var: int, low: int, high: int) -> int:
        # In the protocol a high edge is never negated.
        flip = -(self._is_signed and high < 0)
        self._nodes.append((var, low ^ flip, high ^ flip))
        return (self._first_place + len(self._nodes) - 1) ^ flip

    def _new_terminal(self, value: float) -> int:
        if not self._is_add:
            return bool(value) - self._is_signed
        if not math.isfinite(value):
            raise ArithmeticError(f"a terminal is {value}")
        self._values.append(float(value))
        return -len(self._values)

    def _json(self, root: int) -> dict[str, Any]:
        count = len(self._values) or self._first_place
        terminals = [(self._vars, place, place) for place in range(count)]
        if not self._is_add:
            return {"root": root, "nodes": terminals + self._nodes}

        def placed(edge: int) -> int:
            return ~edge if edge < 0 else edge + count

        nodes = [(var, placed(low), placed(high)) for var, low, high in self._nodes]
        return {"root": placed(root), "nodes": terminals + nodes, "values": self._values}
