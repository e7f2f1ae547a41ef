"""PyEDA's BDDs: `python3 pyeda_driver.py`."""

import operator
from typing import Any

from bddsmith.driver import serve
from pyeda.boolalg.bdd import BDDONE, BDDZERO, BDDNode, bddvar, ite

# PyEDA has one order for the whole process: that in which variables are made. It remembers no results, so it takes
# the time of a function's paths and not of its nodes.
MOST_VARS = 10
VARIABLES = [bddvar("x", var) for var in range(MOST_VARS)]
NUMBERS = {variable.uniqid: var for var, variable in enumerate(VARIABLES)}
var_count = 0


def begin(vars: int) -> None:
    global var_count
    var_count = vars


def inspect(f: Any) -> Any:
    node = f if isinstance(f, BDDNode) else f.node
    return (NUMBERS[node.root], node.lo, node.hi) if node.root > 0 else node is BDDONE.node


def by_variable(vars: list[int], images: Any) -> dict[Any, Any]:
    return {VARIABLES[var]: image for var, image in zip(vars, images, strict=True)}


def signs(point: dict[Any, int]) -> str:
    return "".join(str(point.get(variable, "-")) for variable in VARIABLES[:var_count])


def pick(f: Any) -> list[bool] | None:
    point = f.satisfy_one()
    return None if point is None else [sign == "1" for sign in signs(point)]


serve(
    "PyEDA",
    max_vars=MOST_VARS,
    begin=begin,
    terminal=lambda value: BDDONE if value else BDDZERO,
    node=lambda var, low, high: ite(VARIABLES[var], high, low),
    inspect=inspect,
    ops={
        "not": operator.invert,
        "and": operator.and_,
        "or": operator.or_,
        "xor": operator.xor,
        "ite": ite,
        "exists": lambda f, vars: f.smoothing([VARIABLES[var] for var in vars]),
        "forall": lambda f, vars: f.consensus([VARIABLES[var] for var in vars]),
        "restrict": lambda f, vars, values: f.restrict(by_variable(vars, values)),
        "compose": lambda f, g, var: f.compose(by_variable([var], [g])),
        "vector_compose": lambda f, *rest: f.compose(by_variable(rest[-1], rest[:-1])),
        "rename": lambda f, vars, to: f.compose(by_variable(vars, [VARIABLES[var] for var in to])),
        "support": lambda f: [NUMBERS[variable.uniqid] for variable in f.support],
        "equal": lambda f, g: f.equivalent(g),
        "pick": pick,
        "cubes": lambda f: map(signs, f.satisfy_all()),
    },
)
