"""Graphillion's families of sets: `python3 graphillion_driver.py`."""

import functools
import operator
import tempfile
from dataclasses import dataclass
from typing import Any

from bddsmith.driver import serve
from graphillion import setset

var_count = 0


@dataclass(eq=False)
class Dumped:
    """Graphillion shows its nodes only through `dumps()`. This is one of those."""

    top: Any


def begin(vars: int) -> None:
    global var_count
    var_count = vars
    setset.set_universe(list(range(vars)))


def inspect(f: Any) -> Any:
    if isinstance(f, Dumped):
        return f.top
    nodes = {"B": Dumped(False), "T": Dumped(True)}
    *lines, _end = map(str.split, f.dumps().splitlines())
    for name, var, low, high in (line for line in lines if len(line) == 4):
        nodes[name] = Dumped((int(var) - 1, nodes[low], nodes[high]))
    return nodes[lines[-1][0]].top


def reload(f: Any) -> Any:
    with tempfile.TemporaryFile("w+") as file:
        f.dump(file)
        file.seek(0)
        return setset.load(file)


def change(f: Any, var: int) -> Any:
    changed = f.copy()
    changed.flip(var)
    return changed


def row(members: Any) -> list[bool]:
    return [var in members for var in range(var_count)]


def of_cube(cube: str) -> Any:
    signs = {"include": "1", "exclude": "0"}
    return setset(
        {key: [var for var, found in enumerate(cube) if found == sign] for key, sign in signs.items()}
    )


serve(
    "Graphillion",
    kind="zdd",
    begin=begin,
    terminal=lambda value: setset([set()] if value else []),
    node=lambda var, low, high: low | change(high, var),
    inspect=inspect,
    ops={
        "not": operator.invert,
        "and": operator.and_,
        "or": operator.or_,
        "xor": operator.xor,
        "diff": operator.sub,
        "onset": lambda f, var: change(f.supersets(var), var),
        "offset": setset.non_supersets,
        "change": change,
        "join": setset.join,
        "divide": setset.quotient,
        "project": lambda f, vars: f.meet(setset([set(vars)])),
        "count": setset.len,
        "equal": operator.eq,
        "pick": lambda f: row(f.choice()) if f else None,
        "cubes": lambda f: ["".join("01"[is_member] for is_member in row(members)) for members in f],
        "from_cubes": lambda cubes: functools.reduce(operator.or_, map(of_cube, cubes), setset([])),
        "reload": reload,
    },
)
