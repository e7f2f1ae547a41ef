"""The package dd: `python3 dd_driver.py [cudd|autoref|cudd_zdd]`."""

import functools
import importlib
import operator
import sys
import tempfile
from pathlib import Path
from typing import Any

from bddsmith.driver import Skip, serve, timed_size

NAME = sys.argv[1] if len(sys.argv) > 1 else "cudd"
IS_ZDD = NAME == "cudd_zdd"
MOST_SIFTED = 70
module = importlib.import_module(f"dd.{NAME}")
manager: Any = None


def names(numbers: Any) -> list[str]:
    return [f"x{number}" for number in numbers]


def all_names() -> list[str]:
    return names(range(len(manager.vars)))


def begin(vars: int) -> None:
    global manager
    settings = {} if NAME == "autoref" or timed_size() else {"initial_cache_size": 256}
    manager = (module.ZDD if IS_ZDD else module.BDD)(**settings)
    # dd.cudd reorders by default, and may in a test, except where sifting takes seconds. A timed result must
    # have the size that it has in the first order, and the nodes of a ZDD can be loaded only in that order.
    if IS_ZDD or timed_size() or vars > MOST_SIFTED:
        manager.configure(reordering=False)
    manager.declare(*names(range(vars)))


def end() -> None:
    global manager
    manager = None


def terminal(value: bool) -> Any:
    return (manager.true_node if IS_ZDD else manager.true) if value else manager.false


def node(var: int, low: Any, high: Any) -> Any:
    return (
        manager.find_or_add(f"x{var}", low, high)
        if IS_ZDD
        else manager.ite(manager.var(f"x{var}"), high, low)
    )


def inspect(f: Any) -> Any:
    if f.var is None:
        return f != manager.false
    return (int(f.var[1:]), ~f.low, ~f.high) if not IS_ZDD and f.negated else (int(f.var[1:]), f.low, f.high)


def order() -> list[int]:
    return [int(manager.var_at_level(level)[1:]) for level in range(len(manager.vars))]


def let(f: Any, vars: list[int], images: Any) -> Any:
    return manager.let(dict(zip(names(vars), images, strict=True)), f)


def count(f: Any) -> Any:
    try:
        return manager.count(f, len(manager.vars))
    except RuntimeError as error:
        if "overflow" not in str(error):
            raise
        # That is right only if the count is past the range of a double.
        return float("inf")


def pick(f: Any) -> list[bool] | None:
    values = manager.pick(f)
    return None if values is None else [values.get(name, False) for name in all_names()]


def cubes(f: Any) -> list[str]:
    signs = {False: "0", True: "1", None: "-"}
    return ["".join(signs[values.get(name)] for name in all_names()) for values in manager.pick_iter(f)]


def from_cubes(cubes: list[str]) -> Any:
    literals = ({f"x{var}": sign == "1" for var, sign in enumerate(cube) if sign != "-"} for cube in cubes)
    return functools.reduce(operator.or_, map(manager.cube, literals), manager.false)


def image(states: Any, relation: Any, is_forward: bool) -> Any:
    if order() != sorted(order()):
        raise Skip("dd's images need each variable beside that of the next state")
    now, later = all_names()[::2], all_names()[1::2]
    if is_forward:
        return module.image(relation, states, dict(zip(later, now, strict=True)), set(now))
    return module.preimage(relation, states, dict(zip(now, later, strict=True)), set(later))


def reload(f: Any) -> Any:
    with tempfile.TemporaryDirectory() as directory:
        path = str(Path(directory, "f.dddmp" if NAME == "cudd" else "f.p"))
        manager.dump(path, [f])
        return manager.load(path)[0]


ops: dict[str, Any] = {
    "not": operator.invert,
    "and": operator.and_,
    "or": operator.or_,
    "xor": lambda f, g: manager.apply("xor", f, g),
    "diff": lambda f, g: manager.apply("diff", f, g),
    "ite": lambda f, g, h: manager.ite(f, g, h),
    "exists": lambda f, vars: manager.exist(names(vars), f),
    "forall": lambda f, vars: manager.forall(names(vars), f),
    "restrict": let,
    "compose": lambda f, g, var: let(f, [var], [g]),
    "vector_compose": lambda f, *rest: let(f, rest[-1], rest[:-1]),
    "rename": lambda f, vars, to: let(f, vars, names(to)),
    "count": count,
    "support": lambda f: [int(name[1:]) for name in f.support],
    "equal": operator.eq,
    "pick": pick,
    "cubes": cubes,
    "from_cubes": from_cubes,
    "reorder": lambda f, order: manager.reorder({name: level for level, name in enumerate(names(order))}),
    "sift": lambda f: manager.reorder(),
}
if NAME == "cudd":
    ops |= {
        "and_exists": lambda f, g, vars: module.and_exists(f, g, names(vars)),
        "simplify": module.restrict,
        "reload": reload,
    }
if NAME == "autoref":
    ops |= {
        "relnext": lambda states, relation: image(states, relation, is_forward=True),
        "relprev": lambda states, relation: image(states, relation, is_forward=False),
        "reload": reload,
        "collect": lambda f: manager.collect_garbage(),
    }

# The package in Python recurses once for each variable, and more.
sys.setrecursionlimit(20_000)
serve(
    f"dd.{NAME}",
    kind="zdd" if IS_ZDD else "bcdd",
    begin=begin,
    end=end,
    terminal=terminal,
    node=node,
    inspect=inspect,
    order=order,
    ops=ops,
    # A cube is built one literal at a time, each in a pass over all the others.
    limits=None if NAME == "cudd" else {"from_cubes": {"max_vars": 70}},
)
