"""A package of plain tuples, in the bare protocol. The tests change it: `python3 mock_driver.py 'CODE'`.

CODE may replace `hello` and the hooks `before_case`, `result` and `seconds`.
"""

import functools
import json
import os  # noqa: F401 - for CODE
import sys
import time  # noqa: F401 - for CODE

hello = {"name": "mock", "kind": "bdd", "ops": ["not", "and", "or", "xor"], "max_vars": 8, "max_size": 20}
RULES = {"not": lambda a, b: 1 - a, "and": min, "or": max, "xor": lambda a, b: a ^ b}


def before_case(case):
    """It may give an answer in the place of the results."""


def result(step, function, case):
    return dump(function, case["vars"], list(range(case["vars"])))


def load(operand):
    """A function is 0, 1 or (var, low, high)."""
    built = [0, 1]
    for var, low, high in operand["nodes"][2:]:
        built.append((var, built[low], built[high]))
    return built[operand["root"]]


@functools.cache
def fixed(f, var, value):
    if f in (0, 1):
        return f
    if f[0] == var:
        return f[1 + value]
    low, high = fixed(f[1], var, value), fixed(f[2], var, value)
    return low if low == high else (f[0], low, high)


@functools.cache
def apply(op, f, g):
    tops = [h[0] for h in (f, g) if h not in (0, 1)]
    if not tops:
        return RULES[op](f, g)
    low, high = (apply(op, fixed(f, min(tops), value), fixed(g, min(tops), value)) for value in (0, 1))
    return low if low == high else (min(tops), low, high)


def dump(function, vars, order):
    nodes = [(vars, 0, 0), (vars, 1, 1)]

    @functools.cache
    def place(f, level):
        if f in (0, 1):
            return f
        low, high = (place(fixed(f, order[level], value), level + 1) for value in (0, 1))
        if low != high and (order[level], low, high) not in nodes:
            nodes.append((order[level], low, high))
        return low if low == high else nodes.index((order[level], low, high))

    return {"root": place(function, 0), "nodes": nodes}


def seconds(op, case):
    """What it says that a timed step took."""
    return 1e-7 * len(case["operands"][0]["nodes"])


def answer(case):
    values, results = list(map(load, case["operands"])), []
    for step in case["steps"]:
        values.append(apply(step["op"], values[step["args"][0]], values[step["args"][-1]]))
        results.append(result(step, values[-1], case))
    if case.get("timed"):
        times = [seconds(step["op"], case) for step in case["steps"]]
        sizes = [len(found["nodes"]) - 2 for found in results]
        return {"load": 0.001, "seconds": times, "processor": [0.001, *times], "sizes": sizes}
    return {"results": results}


right = result
exec(sys.argv[1])  # noqa: S102 - the tests' own code
print(json.dumps(hello), flush=True)
for line in sys.stdin:
    case = json.loads(line)
    print(json.dumps(before_case(case) or answer(case)), flush=True)
