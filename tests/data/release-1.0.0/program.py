"""A program written against release 1.0.0. It must go on running. Never change it."""

import pickle
from pathlib import Path

import bddsmith
from bddsmith import Context, Diagram, DiagramsOfSize, Error, Status

context = Context(6, kind="bcdd", support="top", max_width=4, level_nodes={2: range(1, 4)}, threads=1)
diagrams = context.of_size(14)
sample = context.sample(14, seed=7, index=1)
assert isinstance(diagrams, DiagramsOfSize)
assert (context.kind, context.vars, 14 in context.sizes) == ("bcdd", 6, True)
assert context.count(14) == context.counts(range(14, 15))[14] == diagrams.cardinality()
assert context.samples(2, 14, seed=7, first=0, evenly=False)[1] == diagrams.random_element(7, 1) == sample
assert context.unrank(14, context.rank(sample)) == next(diagrams.iterate_from(diagrams.rank(sample)))
assert Context.like(sample, method="mcmc", sweeps=200).sample(seed=1).profile == sample.profile
assert Context(profile=[1, 2, 2], memory_limit=1 << 30, work_limit=1e12, progress=None).count(7) == 74

both = Diagram("bdd", 2, [(2, 0, 0), (2, 1, 1), (1, 0, 1), (0, 0, 2)], 3)
assert (both.kind, both.vars, both.size, both.root, both.nodes[3]) == ("bdd", 2, 4, 3, (0, 0, 2))
assert both.evaluate([1, True]) is True and both.evaluate(iter((0, 1))) is False
assert Diagram.from_truth_table(2, both.truth_table(), "zdd") == both.convert("zdd")
assert bddsmith.read(both.to_bytes("buddy"), "buddy") == [both] and both.spine_weight() == 4

assert pickle.loads(Path(__file__).with_name("diagram.pickle").read_bytes()).convert("bdd") == both

try:
    context.sample(99)
except Error as error:
    assert error.status == Status.EMPTY_CLASS
else:
    raise AssertionError("size 99 has no diagram")
