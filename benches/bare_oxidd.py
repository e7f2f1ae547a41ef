"""As `bare.c`, for the BCDDs of OxiDD."""

import sys
import time
from typing import Any

from oxidd.bcdd import BCDDManager

op, *words = sys.stdin.read().split()
numbers = map(int, words)
var_count, room, upper, lower, count = (next(numbers) for _ in range(5))
manager = BCDDManager(8 * room + (1 << 14), room + (1 << 10), 1)
manager.add_vars(var_count)


def load() -> Any:
    size, root = next(numbers), next(numbers)
    built = [manager.true()]

    def follow(edge: int) -> Any:
        return ~built[~edge] if edge < 0 else built[edge]

    for var, low, high in [(next(numbers), next(numbers), next(numbers)) for _ in range(size)][1:]:
        built.append(manager.var(var).ite(follow(high), follow(low)))
    return follow(root)


start = time.perf_counter()
f, *rest = [load() for _ in range(count)]
loaded = time.perf_counter()
if op == "exists":
    f.exists(manager.var(upper) & manager.var(lower))
elif op == "ite":
    f.ite(*rest)
else:
    _ = f & rest[0]
print(loaded - start, time.perf_counter() - loaded)
