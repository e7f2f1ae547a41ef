"""OxiDD: `python3 oxidd_driver.py [bdd|bcdd|zbdd [WORKERS]]`.

It has no `restrict`, since OxiDD's binding for Python has none.
"""

import functools
import importlib.metadata
import operator
import sys
import tempfile
from typing import Any

import oxidd
from bddsmith.driver import serve, timed_size
from oxidd.util import BooleanOperator, DDDMPFile

KIND = sys.argv[1] if len(sys.argv) > 1 else "bdd"
WORKERS = int(sys.argv[2]) if len(sys.argv) > 2 else 1
manager: Any = None


def begin(count: int) -> None:
    """A test gets a small cache. A timed case gets room for all its work."""
    global manager
    nodes, cache = (
        (8 * timed_size() + (1 << 14), timed_size() + (1 << 10)) if timed_size() else (1 << 20, 1 << 10)
    )
    manager = getattr(getattr(oxidd, KIND), f"{KIND.upper()}Manager")(nodes, cache, WORKERS)
    manager.add_vars(count)


def end() -> None:
    global manager
    manager = None


def terminal(value: bool) -> Any:
    return (manager.base() if KIND == "zbdd" else manager.true()) if value else manager.false()


def node(var: int, low: Any, high: Any) -> Any:
    return manager.singleton(var).make_node(high, low) if KIND == "zbdd" else manager.var(var).ite(high, low)


def inspect(f: Any) -> Any:
    children = f.cofactors()
    return f.satisfiable() if children is None else (f.node_var(), children[1], children[0])


def cube(vars: list[int]) -> Any:
    return functools.reduce(operator.and_, map(manager.var, reversed(vars)), manager.true())


def substitute(f: Any, vars: list[int], images: Any) -> Any:
    return f.substitute(f.make_substitution(zip(vars, images, strict=True)))


def reload(f: Any) -> Any:
    with tempfile.TemporaryDirectory() as directory:
        manager.export_dddmp(f"{directory}/f.dddmp", [f])
        with DDDMPFile(f"{directory}/f.dddmp") as file:
            return manager.import_dddmp(file)[0]


ops: dict[str, Any] = {
    "not": operator.invert,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "diff": lambda f, g: g.imp_strict(f),
    "ite": lambda f, g, h: f.ite(g, h),
    "count": lambda f: f.sat_count(manager.num_vars()),
    "equal": operator.eq,
    "pick": lambda f: f.pick_cube(),
    "reload": reload,
    "reorder": lambda f, order: manager.set_var_order(order),
    "collect": lambda f: manager.gc(),
}
if KIND == "zbdd":
    ops |= {
        "onset": lambda f, var: f.subset1(var),
        "offset": lambda f, var: f.subset0(var),
        "change": lambda f, var: f.change(var),
    }
else:
    ops |= {
        "exists": lambda f, vars: f.exists(cube(vars)),
        "forall": lambda f, vars: f.forall(cube(vars)),
        "and_exists": lambda f, g, vars: f.apply_exists(BooleanOperator.AND, g, cube(vars)),
        "compose": lambda f, g, var: substitute(f, [var], [g]),
        "vector_compose": lambda f, *rest: substitute(f, rest[-1], rest[:-1]),
        "rename": lambda f, vars, to: substitute(f, vars, map(manager.var, to)),
    }
# Substituting a function of thousands of nodes into another can take minutes.
limits = {op: {"max_size": 1000} for op in ("compose", "vector_compose")}
kind = KIND.replace("zbdd", "zdd")
serve(
    f"OxiDD {KIND}",
    version=importlib.metadata.version("oxidd"),
    kind=kind,
    begin=begin,
    end=end,
    terminal=terminal,
    node=node,
    inspect=inspect,
    ops=ops,
    limits=limits,
)
