"""Uses the Python items that release 1.2.0 added."""

import pickle
from pathlib import Path

import bddsmith
import dd.autoref
import numpy
import oxidd

here = Path(__file__).parent
plain = bddsmith.Context(4, method="guided", max_proposals=50).unrank(8, 1000)
assert bddsmith.Diagram("bdd", 4, numpy.asarray(plain), plain.root) == plain
assert bddsmith.Diagram.from_truth_table(2, "8") == bddsmith.Diagram.from_truth_table(2, [0, 0, 0, 1])
assert bddsmith.Diagram.from_dd(plain.to_dd(dd.autoref.BDD())).convert("bdd") == plain
assert bddsmith.Diagram.from_oxidd(plain.to_oxidd(oxidd.bdd.BDDManager(4096, 256, 1))) == plain
assert plain.rewired(seed=1, progress=lambda fraction: True, work_limit=1e9).profile == plain.profile
assert bddsmith.Status.NOT_UNIFORM == 14

named = plain.with_labels(names={0: "a", 1: "b", 2: "c", 3: "d"})
assert named.evaluate({"a": 1, "b": 0, "c": 1, "d": 0}) == plain.evaluate("1010")
read = bddsmith.read(named.to_bytes("dd-json"))[0]
assert read.to_bytes("same") == named.to_bytes("dd-json")

twins = bddsmith.Context.like(named, kind="bcdd")
stored = pickle.loads((here / "context.pickle").read_bytes())
assert stored.sample(seed=1).to_bytes() == twins.sample(seed=1).to_bytes()
assert pickle.loads((here / "diagram.pickle").read_bytes()).to_bytes() == named.to_bytes()
