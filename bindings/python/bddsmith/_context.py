"""A class of diagrams with its tables."""

from __future__ import annotations

import secrets
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal, get_args

from ._arguments import by_variable, choice, ends, unsigned
from ._calls import (
    Error,
    Status,
    callback,
    check,
    ffi,
    from_decimal,
    lib,
    make,
    progress_callback,
    text,
    to_decimal,
)
from ._diagram import KINDS, Diagram, Kind, holding, made_by
from ._of_size import DiagramsOfSize

Support = Literal["any", "top", "all"]
Functions = Literal["all", "read-once"]
Method = Literal["exact", "guided", "auto", "mcmc"]


class Context:
    """Counts, ranks, lists and samples the diagrams of one class. Threads may share it.

    Each diagram has `roots` functions, and one of the kind `add` reaches each of its `terminals`.
    `profile` gives the nodes of every variable and implies `vars`; `level_nodes` bounds those of some.
    During a long call `progress` is called with the finished fraction, and cancels by raising or by
    returning any false value but None. It must not use the context. Ctrl-C cancels too, and the context
    stays usable. The method "mcmc" and `sweeps` are other names for "guided" and `max_proposals`.
    """

    def __init__(
        self,
        vars: int | None = None,
        *,
        kind: Kind = "bdd",
        roots: int = 1,
        terminals: int | None = None,
        functions: Functions = "all",
        support: Support = "any",
        max_width: int | None = None,
        profile: Sequence[int] | Mapping[int, int] | None = None,
        level_nodes: Mapping[int, int | range] | None = None,
        threads: int | None = None,
        memory_limit: float | None = None,
        work_limit: float | None = None,
        method: Method = "exact",
        max_proposals: int | None = None,
        sweeps: int | None = None,
        progress: Callable[[float], object] | None = None,
    ) -> None:
        self._arguments = {name: value for name, value in locals().items() if name != "self"}
        self._model: Diagram | None = None
        if vars is None:
            if profile is None:
                raise Error("say how many variables, with vars or profile")
            vars = len(profile)
        self._kind, self._vars = kind, unsigned("vars", vars, 32)
        self._callback = progress_callback(progress)
        options = self._options = ffi.gc(lib.bddsmith_options_new(self._vars), lib.bddsmith_options_free)

        def put(name: str, *values: object) -> None:
            check(getattr(lib, f"bddsmith_options_set_{name}")(options, *values))

        put("kind", choice("kind", kind, KINDS))
        put("functions", choice("functions", functions, get_args(Functions)))
        put("support", choice("support", support, get_args(Support)))
        put("method", choice("method", "guided" if method == "mcmc" else method, get_args(Method)[:3]))
        put("max_proposals", unsigned("max_proposals", max_proposals or sweeps or 0, 32))
        put("progress", self._callback, ffi.NULL)
        numbers = {
            "roots": roots,
            "terminals": terminals,
            "max_width": max_width,
            "threads": threads,
            "memory_limit": memory_limit,
        }
        for name, number in numbers.items():
            if number is not None:
                put(name, unsigned(name, number))
        if work_limit is not None:
            put("work_limit", work_limit)
        if profile is not None:
            levels = self._arguments["profile"] = by_variable("profile", profile, self._vars)
            put("profile", [unsigned("a level's nodes", nodes) for nodes in levels], len(levels))
        self._arguments["level_nodes"] = dict(level_nodes or {})
        for var, nodes in (level_nodes or {}).items():
            put("level_nodes", unsigned("var", var, 32), *ends("a level's nodes", nodes))
        self._handle = make(lib.bddsmith_context_new, "bddsmith_context", options)

    @classmethod
    def like(cls, diagram: Diagram, *, kind: Kind | None = None, **options: Any) -> Context:
        """The diagrams with the profile of `diagram`, in its kind or in this one. They get its names, ids and values."""
        if isinstance(diagram, list):
            raise Error(
                f"Context.like takes one diagram, and this is a list of {len(diagram)}, as `read` returns: "
                "take read(...)[0], with together=True for all the roots of a file"
            )
        if not isinstance(diagram, Diagram):
            raise Error(f"Context.like takes a Diagram, not {diagram!r:.60}: `read` makes one of a file")
        model = diagram.convert(kind or diagram.kind)
        ends: dict[str, Any] = {"roots": len(model.roots), "terminals": model.terminals}
        # This refuses any further rule that the profile breaks. One that it keeps adds nothing.
        return cls(kind=model.kind, profile=model.profile, **ends, **options)._with_model(model)

    def _with_model(self, model: Diagram | None) -> Context:
        if model is not None:
            check(lib.bddsmith_options_set_like(self._options, model._handle))
            self._handle, self._model = (
                make(lib.bddsmith_context_new, "bddsmith_context", self._options),
                model,
            )
        return self

    def _with_arguments(self, **changed: Any) -> Context:
        return Context(**{**self._arguments, **changed})._with_model(self._model)

    def __getstate__(self) -> tuple[dict[str, Any], Diagram | None]:
        """The class and the options. The copy builds its own tables."""
        return self._arguments, self._model

    def __setstate__(self, state: tuple[dict[str, Any], Diagram | None]) -> None:
        Context.__init__(self, **state[0])
        self._with_model(state[1])

    @property
    def kind(self) -> Kind:
        return self._kind

    @property
    def vars(self) -> int:
        return self._vars

    @property
    def sizes(self) -> range:
        """The sizes that have diagrams, or for read-once functions bounds on them.

        It ends at 2**64 if they go on past 2**62.
        """
        least, greatest = ffi.new("size_t *"), ffi.new("size_t *")
        check(lib.bddsmith_sizes(self._handle, least, greatest))
        return range(least[0], greatest[0] + 1)

    def count(self, size: int) -> int:
        return from_decimal(text(lib.bddsmith_count, self._handle, unsigned("size", size)))

    def counts(self, sizes: range | None = None) -> dict[int, int]:
        """The count of each size that has diagrams; by default, the whole distribution."""
        lines = text(lib.bddsmith_counts, self._handle, *ends("sizes", sizes)).splitlines()
        return {int(size): from_decimal(count) for size, count in map(str.split, lines)}

    def log_count(self, size: int) -> tuple[float, float]:
        """The natural logarithm of the count from the guide, and an estimate of its error."""
        log, error = ffi.new("double *"), ffi.new("double *")
        check(lib.bddsmith_log_count(self._handle, unsigned("size", size), log, error))
        return log[0], error[0]

    def of_size(self, size: int) -> DiagramsOfSize:
        """The diagrams of one size, as a sequence in rank order."""
        return DiagramsOfSize(self, unsigned("size", size))

    def unrank(self, size: int, rank: int) -> Diagram:
        return made_by(lib.bddsmith_graph_unrank, self._handle, unsigned("size", size), to_decimal(rank))

    def rank(self, diagram: Diagram) -> int:
        """Its place among the diagrams of its size."""
        return from_decimal(text(lib.bddsmith_graph_rank, self._handle, diagram._handle))

    def sample(
        self,
        size: int | range | None = None,
        *,
        seed: int | None = None,
        index: int = 0,
        evenly: bool = False,
    ) -> Diagram:
        """A uniform diagram of a size, of a range of sizes, or of the whole class.

        With `evenly` a size is drawn evenly first. Without a seed, each call takes a random one.
        """
        return self.samples(1, size, seed=seed, first=index, evenly=evenly)[0]

    def samples(
        self,
        number: int,
        size: int | range | None = None,
        *,
        seed: int | None = None,
        first: int = 0,
        evenly: bool = False,
    ) -> list[Diagram]:
        """The samples with the indices from `first` on, made on all threads."""
        seed = secrets.randbits(64) if seed is None else unsigned("seed", seed)
        first, number, sizes = unsigned("index", first), unsigned("number", number), ends("size", size)
        try:
            graphs = ffi.new("bddsmith_graph *[]", number)
        except (MemoryError, OverflowError):
            raise Error(f"{number} samples are past the memory limit", Status.LIMIT) from None
        status = lib.bddsmith_graph_sample(self._handle, *sizes, bool(evenly), seed, first, number, graphs)
        handles = [] if status else [ffi.gc(graph, lib.bddsmith_graph_free) for graph in graphs]
        check(status)
        return list(map(holding, handles))

    def shrink(self, diagram: Diagram, fails: Callable[[Diagram], object]) -> Diagram:
        """A small diagram of the class on which `fails` is true, starting from one on which it is.

        `fails` gets only diagrams of the class, and may use this context. What it raises is raised here.
        """

        def ask(graph: Any, _user: object) -> bool:
            return bool(fails(made_by(lib.bddsmith_graph_convert, graph, diagram._parts.kind)))

        asking = callback("bddsmith_fails", ask)
        return made_by(lib.bddsmith_graph_shrink, self._handle, diagram._handle, asking, ffi.NULL)

    def diagnose(self, size: int) -> str:
        """A table of how far from uniform the guide's samples of a size may be."""
        return text(lib.bddsmith_diagnose, self._handle, unsigned("size", size))

    def _listing(self, size: int, rank: int) -> Iterator[Diagram]:
        listing = make(
            lib.bddsmith_listing_new,
            "bddsmith_listing",
            self._handle,
            unsigned("size", size),
            to_decimal(rank),
        )
        graph = ffi.new("bddsmith_graph **")
        while (status := lib.bddsmith_listing_next_graph(listing, graph)) != Status.END:
            check(status)
            yield holding(ffi.gc(graph[0], lib.bddsmith_graph_free))

    def __repr__(self) -> str:
        return f"<bddsmith.Context: {self.kind} on {self.vars} variables>"
