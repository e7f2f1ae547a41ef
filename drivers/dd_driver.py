"""The package dd: `python3 dd_driver.py [cudd|autoref]`."""

import importlib
import operator
import sys
import tempfile
from pathlib import Path
from typing import Any

from bddsmith.driver import serve

MODULE = "dd." + (sys.argv[1] if len(sys.argv) > 1 else "cudd")
manager: Any = None


def names(numbers: Any) -> list[str]:
    return [f"x{number}" for number in numbers]


def begin(vars: int) -> None:
    global manager
    module = importlib.import_module(MODULE)
    manager = module.BDD(initial_cache_size=256) if MODULE == "dd.cudd" else module.BDD()
    manager.configure(reordering=False)
    manager.declare(*names(range(vars)))


def inspect(f: Any) -> Any:
    if f.var is None:
        return not f.negated
    return (int(f.var[1:]), ~f.low, ~f.high) if f.negated else (int(f.var[1:]), f.low, f.high)


def let(f: Any, vars: list[int], images: list[Any]) -> Any:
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
    return None if values is None else [values.get(name, False) for name in names(range(len(manager.vars)))]


def reload(f: Any) -> Any:
    with tempfile.TemporaryDirectory() as directory:
        path = str(Path(directory, "f.dddmp" if MODULE == "dd.cudd" else "f.p"))
        manager.dump(path, [f])
        return manager.load(path)[0]


# The package in Python recurses once for each variable, and more.
sys.setrecursionlimit(20_000)
serve(
    MODULE,
    kind="bcdd",
    begin=begin,
    terminal=lambda value: manager.true if value else manager.false,
    node=lambda var, low, high: manager.ite(manager.var(f"x{var}"), high, low),
    inspect=inspect,
    ops={
        "not": operator.invert,
        "and": operator.and_,
        "or": operator.or_,
        "xor": lambda f, g: manager.apply("xor", f, g),
        "ite": lambda f, g, h: manager.ite(f, g, h),
        "exists": lambda f, vars: manager.exist(names(vars), f),
        "forall": lambda f, vars: manager.forall(names(vars), f),
        "restrict": let,
        "compose": lambda f, g, var: let(f, [var], [g]),
        "rename": lambda f, vars, to: let(f, vars, names(to)),
        "count": count,
        "support": lambda f: [int(name[1:]) for name in f.support],
        "equal": operator.eq,
        "pick": pick,
        "reload": reload,
        "reorder": lambda f, order: manager.reorder({name: level for level, name in enumerate(names(order))}),
    },
)
