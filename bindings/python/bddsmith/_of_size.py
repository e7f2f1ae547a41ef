"""The diagrams of one class and size, as an enumerated set."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import Protocol, overload

from ._calls import Error, Status
from ._diagram import Diagram, Kind


class Ranked(Protocol):
    """What `DiagramsOfSize` needs of a `Context`."""

    @property
    def kind(self) -> Kind: ...
    @property
    def vars(self) -> int: ...
    @property
    def sizes(self) -> range: ...
    def count(self, size: int) -> int: ...
    def rank(self, diagram: Diagram) -> int: ...
    def unrank(self, size: int, rank: int) -> Diagram: ...
    def sample(self, size: int, *, seed: int | None, index: int) -> Diagram: ...
    def _listing(self, size: int, rank: int) -> Iterator[Diagram]: ...


class DiagramsOfSize:
    """A sequence in rank order, with the methods of Sage's enumerated sets. `Context.of_size` makes it."""

    def __init__(self, context: Ranked, size: int) -> None:
        self._context, self._size = context, size

    def cardinality(self) -> int:
        """Unlike `len`, it may be of any size."""
        return self._context.count(self._size)

    def unrank(self, rank: int) -> Diagram:
        return self._context.unrank(self._size, rank)

    def rank(self, diagram: Diagram) -> int:
        if diagram.size != self._size:
            raise Error(f"the diagram has size {diagram.size}, not {self._size}", Status.NOT_IN_CLASS)
        return self._context.rank(diagram)

    def first(self) -> Diagram:
        return self[0]

    def last(self) -> Diagram:
        return self[-1]

    def random_element(self, seed: int | None = None, index: int = 0) -> Diagram:
        return self._context.sample(self._size, seed=seed, index=index)

    def iterate_from(self, rank: int) -> Iterator[Diagram]:
        return self._context._listing(self._size, rank)

    def __iter__(self) -> Iterator[Diagram]:
        return self.iterate_from(0) if self else iter(())

    def __bool__(self) -> bool:
        return self._size in self._context.sizes

    def __len__(self) -> int:
        return self.cardinality()

    def __contains__(self, diagram: object) -> bool:
        try:
            return isinstance(diagram, Diagram) and self.rank(diagram) >= 0
        except Error as error:
            if error.status != Status.NOT_IN_CLASS:
                raise
            return False

    @overload
    def __getitem__(self, place: int) -> Diagram: ...

    @overload
    def __getitem__(self, place: slice) -> list[Diagram]: ...

    def __getitem__(self, place: int | slice) -> Diagram | list[Diagram]:
        ranks = range(self.cardinality())
        if isinstance(place, slice):
            return [self.unrank(rank) for rank in ranks[place]]
        if not -ranks.stop <= operator.index(place) < ranks.stop:
            raise IndexError(f"no diagram of size {self._size} has that rank")
        return self.unrank(ranks[place])

    def __repr__(self) -> str:
        return f"<diagrams of size {self._size}: {self._context.kind} on {self._context.vars} variables>"
