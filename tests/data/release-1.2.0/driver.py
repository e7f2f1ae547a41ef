"""A driver written against release 1.2.0. Its package keeps an ADD as nested lists, which cannot be hashed."""

import operator

from bddsmith.driver import serve, timed_size

order = []


def node(var, low, high):
    return low if low == high else [var, low, high]


def combine(op, f, g):
    tops = [each[0] for each in (f, g) if isinstance(each, list)]
    if not tops:
        return float(op(f, g))
    var = min(tops)
    f, g = (each[1:] if isinstance(each, list) and each[0] == var else [each] * 2 for each in (f, g))
    return node(var, combine(op, f[0], g[0]), combine(op, f[1], g[1]))


def begin(vars):
    assert timed_size() >= 0
    order[:] = range(vars)


serve(
    "lists",
    kind="add",
    max_vars=7,
    max_size=30,
    limits={"max": {"max_vars": 5}},
    begin=begin,
    end=lambda: None,
    order=lambda: order,
    terminal=float,
    node=node,
    inspect=lambda f: tuple(f) if isinstance(f, list) else f,
    ops={"plus": lambda f, g: combine(operator.add, f, g), "max": lambda f, g: combine(max, f, g)},
)
