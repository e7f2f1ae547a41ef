"""Uses the Python items that release 1.1.0 added."""

import pickle
from pathlib import Path

import bddsmith

here = Path(__file__).parent
context = bddsmith.Context(6, kind="add", terminals=3, roots=2, method="auto", sweeps=50)
shared = context.sample(20, seed=7).with_labels(
    names=list("abcdef"), ids=[5, 4, 3, 2, 1, 0], root_names=["left", "right"], values=[1, 2, 4]
)
assert (shared.terminals, len(shared.roots), shared.values) == (3, 2, [1, 2, 4])
assert shared.evaluate_root(1, "010101") in shared.values
assert bddsmith.Diagram.join(shared.split()) == shared
assert bddsmith.read(shared.to_bytes("dddmp"), together=True) == [shared]
assert shared.rewired(seed=1).profile == shared.profile
assert bddsmith.Context.like(shared, method="mcmc").sample(seed=1).names == shared.names
assert context.log_count(20)[1] < 0.003
assert bddsmith.Status.CHAINS_DISAGREE == 14

stored = pickle.loads((here / "diagram.pickle").read_bytes())
assert stored.to_bytes() == shared.to_bytes()
