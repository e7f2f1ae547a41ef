"""Read-once functions, against the real CUDD."""

import random

import dd.cudd
import pytest
from bddsmith import Context, Diagram, Error
from bddsmith.strategies import diagrams
from hypothesis import given


def manager_of(vars):
    manager = dd.cudd.BDD()
    manager.configure(reordering=False)
    manager.declare(*(f"x{var}" for var in range(vars)))
    return manager


def is_in(context, diagram):
    """Shrinking first looks at the class, on any number of variables."""
    with pytest.raises(Error, match=r"does not fail|not read-once") as refusal:
        context.shrink(diagram, lambda seen: False)
    return "does not fail" in str(refusal.value)


@pytest.mark.parametrize("vars", [12, 24, 40])
def test_a_formula_that_cudd_builds_has_the_diagram_that_we_build(vars):
    manager, context, dice = (
        manager_of(vars),
        Context(vars, kind="bcdd", functions="read-once"),
        random.Random(1),
    )
    for _ in range(20):
        parts = [manager.var(name) for name in sorted(manager.vars)]
        while len(parts) > 1:
            f, g = (parts.pop(dice.randrange(len(parts))) for _ in range(2))
            parts.append(dice.choice([f & g, f | g, ~f & g, ~f | ~g]))
        assert is_in(context, Diagram.from_dd(parts[0]))
        assert not is_in(context, Diagram.from_dd(manager.apply("xor", f, g)))


def test_a_sample_has_its_size_in_cudd():
    manager = manager_of(44)
    for sample in Context(44, kind="bcdd", functions="read-once").samples(3, 5000, seed=1):
        assert sample.to_dd(manager).dag_size == 5000


CONTEXT = Context(6, functions="read-once", support="all", max_width=3)


@given(diagrams(CONTEXT))
def test_the_strategy_stays_in_the_class(diagram):
    assert CONTEXT.unrank(diagram.size, CONTEXT.rank(diagram)) == diagram
