"""A Hypothesis strategy for diagrams. It needs the extra `bddsmith[hypothesis]`."""

from __future__ import annotations

from hypothesis import strategies

from ._arguments import ends
from ._calls import Error, Status
from ._context import Context
from ._diagram import Diagram

__all__ = ["diagrams"]

# Tables of so many steps take a fraction of a second.
_QUICK_WORK = 4e8

# Up to this size the guides are made at once, which takes some seconds.
_GREATEST_TO_PREPARE = 10_000

# Of read-once functions.
_MOST_VARS_TO_COUNT_QUICKLY = 8

# The guide is documented up to this size.
_GREATEST_SIZE = 10**7


def diagrams(context: Context, sizes: range | None = None) -> strategies.SearchStrategy[Diagram]:
    """Diagrams of these sizes, by default all. It shrinks to fewer nodes, then to a lower rank.

    With the method "auto" or "guided", sizes past the quick tables are sampled and shrink only by their size.
    """
    asked = ends("sizes", sizes)
    wanted = range(max(asked[0], context.sizes.start), min(asked[1] + 1, context.sizes.stop))
    if context._arguments.get("functions") == "read-once":
        return _read_once(context, wanted)
    is_exact = context._arguments["method"] == "exact"
    if is_exact or not wanted:
        # Builds the tables for all the sizes, or refuses them, before Hypothesis starts its clock.
        context.samples(0, sizes, evenly=True)
    elif wanted[-1] > _GREATEST_SIZE and sizes is None:
        raise Error(f"this class has sizes past {_GREATEST_SIZE}, so say which you want", Status.LIMIT)
    elif wanted[-1] <= _GREATEST_TO_PREPARE and context.kind != "qdd":
        # Neighbouring sizes share a guide, so these build nearly all of them.
        context.samples(100, wanted, seed=0, evenly=True)
    ranked, counts = (context, context.counts(sizes)) if is_exact else _quick_counts(context, wanted)
    length = max(counts.values(), default=0).bit_length() // 8 + 1
    length = length if wanted[-1] in counts else max(length, 8)

    # The rank is a fraction of the count, so that it keeps its meaning while the size shrinks.
    # Hypothesis draws bytes more evenly than large integers.
    def make(size: int, fraction: bytes) -> Diagram:
        if size not in counts:
            return context.sample(size, seed=int.from_bytes(fraction[:8], "big"))
        return ranked.unrank(size, int.from_bytes(fraction, "big") * counts[size] >> 8 * length)

    sizes_drawn = strategies.integers(wanted[0], wanted[-1])
    return strategies.builds(make, sizes_drawn, strategies.binary(min_size=length, max_size=length))


def _read_once(context: Context, sizes: range) -> strategies.SearchStrategy[Diagram]:
    """Such a class may lack a size between two others, which then gives way to the next smaller one."""
    context.samples(0, sizes, evenly=True)

    def make(size: int, seed: bytes) -> Diagram:
        while context.vars <= _MOST_VARS_TO_COUNT_QUICKLY and not context.count(size):
            size = size - 1 if size > sizes[0] else sizes[-1]
        return context.sample(size, seed=int.from_bytes(seed, "big"))

    seeds = strategies.binary(min_size=8, max_size=8)
    return strategies.builds(make, strategies.integers(sizes[0], sizes[-1]), seeds)


def _quick_counts(context: Context, sizes: range) -> tuple[Context, dict[int, int]]:
    """An exact context that has tables for the first of the sizes, and the counts of those."""
    exact = context._with_arguments(method="exact", work_limit=_QUICK_WORK)
    while sizes:
        try:
            exact.samples(0, sizes, evenly=True)
            return exact, exact.counts(sizes)
        except Error as error:
            if error.status != Status.LIMIT:
                raise
        sizes = range(sizes.start, sizes.start + (sizes.stop - sizes.start) * 3 // 4)
    return exact, {}
