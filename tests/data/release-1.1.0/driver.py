"""A driver written against release 1.1.0. Its package keeps a function as nested tuples."""

from bddsmith.driver import Skip, serve


def node(var, low, high):
    return low if low == high else (var, low, high)


def negate(f):
    return (f[0], negate(f[1]), negate(f[2])) if isinstance(f, tuple) else not f


def begin(vars):
    if vars == 5:
        raise Skip("five variables")


serve(
    "tuples",
    kind="bdd",
    max_vars=8,
    max_size=40,
    begin=begin,
    terminal=bool,
    node=node,
    inspect=lambda f: f,
    ops={"not": negate},
)
