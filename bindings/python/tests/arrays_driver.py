"""A package whose handles are never equal, and which can only copy: `arrays_driver.py KIND [inspects]`."""

import functools
import sys

from bddsmith.driver import serve

KIND, *INSPECTS = sys.argv[1:]


class Function:
    def __init__(self, array, root):
        self.array, self.root = array, root


def dump(f, out):
    @functools.cache
    def written(edge):
        if edge < 0:
            return ~written(~edge)
        var, low, high = f.array["nodes"][edge]
        if var == f.array["vars"]:
            return out.terminal(f.array["values"][edge] if KIND == "add" else edge or KIND == "bcdd")
        return out.node(var, written(low), written(high))

    return written(f.root)


def inspect(f):
    var, low, high = f.array["nodes"][f.root]
    return bool(low) if var == f.array["vars"] else (var, Function(f.array, low), Function(f.array, high))


serve(
    "arrays",
    kind=KIND,
    max_vars=100,
    load=lambda operand: Function(operand, operand["root"]),
    ops={"reload": lambda f: Function(f.array, f.root)},
    **({"inspect": inspect} if INSPECTS else {"dump": dump}),
)
