"""Reads functions of `dd` and OxiDD, and finds their variables again. It imports neither."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Any, Literal, NamedTuple

from ._calls import Error

# The value of a terminal, or a level with the low and the high child.
Top = bool | tuple[int, Any, Any]


class Found(NamedTuple):
    """Functions as a bdd or a zdd, and the kind that their package has."""

    read_as: Literal["bdd", "zdd"]
    kind: Literal["bdd", "bcdd", "zdd"]
    nodes: list[tuple[int, int, int]]
    roots: list[int]
    names: list[str | None]
    ids: list[int]


def is_zdd_manager(manager: Any) -> bool:
    return any(kind.__name__ in ("ZDD", "ZBDDManager") for kind in type(manager).__mro__)


def oxidd_variables(manager: Any, names: list[str | None], ids: list[int], is_from_file: bool) -> list[int]:
    """The manager's variable for each level. It adds those that are missing."""
    was_empty, levels = not manager.num_vars(), list(range(len(ids)))
    manager.add_vars(max(0, len(ids) - manager.num_vars()))
    if was_empty and not is_from_file and ids != levels:
        # In the diagram's own order, the function has the diagram's size.
        manager.set_var_order(ids)
    named = {level: manager.name_to_var(name) for level, name in enumerate(names) if name}
    if named and None not in named.values():
        numbers = [named.get(level, ids[level]) for level in levels]
        if len(set(numbers)) < len(numbers):
            raise Error("a variable without a name has the id that the manager gives to one of the names")
        return numbers
    has_same_order = [manager.level_to_var(level) for level in levels] == ids
    return levels if is_from_file and not has_same_order else ids


def _of_one_manager(given: Any, attribute: str, package: str) -> tuple[list[Any], Any]:
    functions = list(given) if isinstance(given, list | tuple) else [given]
    if not functions or not all(hasattr(function, attribute) for function in functions):
        raise Error(f"expected a function of {package}, or a list of them, not {given!r:.60}")
    manager = getattr(functions[0], attribute)
    if any(getattr(function, attribute) != manager for function in functions):
        raise Error("the functions belong to different managers")
    return functions, manager


def _walk(
    functions: Iterable[Any], vars: int, top_of: Callable[[Any], Top], key: Callable[[Any], Hashable]
) -> tuple[list[tuple[int, int, int]], list[int]]:
    """The nodes and the roots. It does not recurse."""
    nodes, roots = [(vars, 0, 0), (vars, 1, 1)], []
    places: dict[Hashable, int] = {}
    for root in functions:
        ancestors = [] if key(root) in places else [(root, top_of(root))]
        while ancestors:
            function, top = ancestors[-1]
            if isinstance(top, bool):
                places[key(function)] = int(top)
            elif unseen := [child for child in top[1:] if key(child) not in places]:
                ancestors.append((unseen[0], top_of(unseen[0])))
                continue
            else:
                places[key(function)] = len(nodes)
                nodes.append((top[0], places[key(top[1])], places[key(top[2])]))
            ancestors.pop()
        roots.append(places[key(root)])
    return nodes, roots


def from_dd(given: Any) -> Found:
    functions, manager = _of_one_manager(given, "bdd", "dd")
    is_zdd, vars = is_zdd_manager(manager), len(manager.vars)

    def top_of(function: Any) -> Top:
        if function.var is None:
            return bool(function != manager.false)
        low, high = function.low, function.high
        return (
            (function.level, ~low, ~high) if not is_zdd and function.negated else (function.level, low, high)
        )

    nodes, roots = _walk(functions, vars, top_of, int)
    names = [manager.var_at_level(level) for level in range(vars)]
    return Found("zdd" if is_zdd else "bdd", "zdd" if is_zdd else "bcdd", nodes, roots, names, [])


def from_oxidd(given: Any) -> Found:
    functions, manager = _of_one_manager(given, "manager", "OxiDD")
    is_zdd, has_signs = is_zdd_manager(manager), type(manager).__name__ == "BCDDManager"

    def top_of(function: Any) -> Top:
        children = function.cofactors()
        return (
            bool(function.satisfiable())
            if children is None
            else (function.node_level(), children[1], children[0])
        )

    nodes, roots = _walk(functions, manager.num_vars(), top_of, lambda function: function)
    ids = [manager.level_to_var(level) for level in range(manager.num_vars())]
    names = [manager.var_name(var) or None for var in ids]
    return Found(
        "zdd" if is_zdd else "bdd",
        "zdd" if is_zdd else "bcdd" if has_signs else "bdd",
        nodes,
        roots,
        names,
        ids,
    )
