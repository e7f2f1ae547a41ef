"""Makes a BDD package a driver for `bddsmith test`. It needs nothing else of this package."""

from __future__ import annotations

import json
import math
import os
import sys
import traceback
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

__all__ = ["Skip", "serve"]

Top = bool | tuple[int, Any, Any]


class Skip(Exception):
    """Raised by any callback, it gives up the case as no fault. So does `MemoryError`."""


def serve(
    name: str,
    *,
    terminal: Callable[[bool], Any],
    node: Callable[[int, Any, Any], Any],
    inspect: Callable[[Any], Top],
    ops: Mapping[str, Callable[..., Any]],
    begin: Callable[[int], object] | None = None,
    kind: str = "bdd",
    max_vars: int | None = None,
    max_size: int | None = None,
) -> None:
    """Answers cases until the input ends. What the package prints meanwhile goes to stderr.

    `node(var, low, high)` makes a function, which is hashable. `inspect(f)` gives `(var, low, high)` with
    any negation applied, or the bool of a terminal. `begin(vars)` starts a case, with the variables in the
    order of their numbers. Each op is called with its functions and then its other keys, in the order of
    the protocol: `ops["restrict"](f, vars, values)`. A "bcdd" needs the op "not". Any exception is a fault.
    """
    if kind == "bcdd" and "not" not in ops:
        raise ValueError('a driver of the kind bcdd needs the op "not"')
    negate = ops["not"] if kind == "bcdd" else None

    def load(operand: dict[str, Any]) -> Any:
        built: list[Any] = []

        def follow(edge: int) -> Any:
            return negate(built[~edge]) if negate and edge < 0 else built[edge]

        for var, low, high in operand["nodes"]:
            is_terminal = var == operand["vars"]
            built.append(
                terminal(bool(low or negate)) if is_terminal else node(var, follow(low), follow(high))
            )
        return follow(operand["root"])

    def results(case: dict[str, Any]) -> list[Any]:
        if begin:
            begin(case["vars"])
        values, shown = list(map(load, case["operands"])), []
        for step in case["steps"]:
            op, args, *keys = step.values()
            result = ops[op](*(values[arg] for arg in args), *keys)
            values.append(values[args[0]] if op == "reorder" else result)
            shown.append(
                _VALUES[op](result) if op in _VALUES else _dump(values[-1], case["vars"], inspect, negate)
            )
        return shown

    def answer(line: str) -> dict[str, Any]:
        try:
            return {"results": results(json.loads(line))}
        except (Skip, MemoryError) as reason:
            return {"skip": str(reason) or type(reason).__name__}
        except Exception as error:  # noqa: BLE001 - whatever the package raises is its fault
            traceback.print_exc()
            return {"error": f"{type(error).__name__}: {error}"}

    with os.fdopen(os.dup(1), "w") as out:
        os.dup2(2, 1)
        greeting = {"name": name, "kind": kind, "ops": list(ops), "max_vars": max_vars, "max_size": max_size}
        print(json.dumps(greeting), file=out, flush=True)
        for line in sys.stdin:
            print(json.dumps(answer(line), separators=(",", ":")), file=out, flush=True)


def _count(count: float) -> object:
    if not isinstance(count, float):
        # `str` refuses numbers of more than 4300 digits.
        return f"{Decimal(int(count)):f}"
    return count if math.isfinite(count) else None if count > 0 else str(count)


_VALUES: dict[str, Callable[[Any], object]] = {
    "count": _count,
    "support": sorted,
    "equal": bool,
    "pick": lambda values: None if values is None else list(map(bool, values)),
}


def _dump(root: Any, vars: int, inspect: Callable[[Any], Top], negate: Callable[[Any], Any] | None) -> object:
    """A node for each of the package's, so that one too many shows."""
    nodes = [(vars, 0, 0)] if negate else [(vars, 0, 0), (vars, 1, 1)]
    edges: dict[Any, int] = {}
    ancestors = [(root, inspect(root))]
    while ancestors:
        function, top = ancestors[-1]
        if len(ancestors) > 2 * vars + 16:
            raise RecursionError("a path is far longer than there are variables")
        if isinstance(top, bool):
            edge = top - bool(negate)
        elif unseen := [child for child in top[1:] if child not in edges]:
            ancestors.append((unseen[0], inspect(unseen[0])))
            continue
        else:
            # In the protocol a high edge is never negated.
            flip = -(edges[top[2]] < 0)
            edge = len(nodes) ^ flip
            nodes.append((top[0], edges[top[1]] ^ flip, edges[top[2]] ^ flip))
        edges[function] = edge
        if negate:
            edges[negate(function)] = ~edge
        ancestors.pop()
    return {"root": edges[root], "nodes": nodes}
