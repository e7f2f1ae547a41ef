"""A Hypothesis strategy for diagrams. It needs the extra `bddsmith[hypothesis]`."""

from __future__ import annotations

from hypothesis import strategies

from ._context import Context
from ._diagram import Diagram

__all__ = ["diagrams"]


def diagrams(context: Context, sizes: range | None = None) -> strategies.SearchStrategy[Diagram]:
    """Diagrams of these sizes, by default all. It shrinks to fewer nodes, then to a lower rank."""
    # Builds the tables for all the sizes, or refuses them, before Hypothesis starts its clock.
    context.samples(0, sizes, evenly=True)
    counts = context.counts(sizes)
    length = max(counts.values()).bit_length() // 8 + 1

    # The rank is a fraction of the count, so that it keeps its meaning while the size shrinks.
    # Hypothesis draws bytes more evenly than large integers.
    def unrank(size: int, fraction: bytes) -> Diagram:
        return context.unrank(size, int.from_bytes(fraction, "big") * counts[size] >> 8 * length)

    sizes_drawn = strategies.integers(min(counts), max(counts))
    return strategies.builds(unrank, sizes_drawn, strategies.binary(min_size=length, max_size=length))
