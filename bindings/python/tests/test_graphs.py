"""Several roots, adds and names."""

import copy
import itertools
import pickle
import xml.etree.ElementTree as xml

import bddsmith
import dd.autoref
import dd.cudd
import numpy
import pytest
from bddsmith import Context, Diagram, Error


def adder():
    diagram = bddsmith.read(b"96\ne8\n", together=True)[0]
    return diagram.with_labels(names=["a", "b<&", None], ids=[2, 0, 1], root_names=["sum", "carry"])


def labels(diagram):
    return diagram.names, diagram.ids, diagram.root_names, diagram.values


def test_labels_survive_pickles_files_and_twins():
    add = Context(4, kind="add", terminals=3, roots=2).sample(12, seed=1)
    for diagram in (adder(), add.with_labels(values=[-1, 0.1, float("inf")], names=dict(enumerate("wxyz")))):
        twin = Context.like(diagram, method="auto").sample(seed=1)
        assert twin.profile == diagram.profile and twin != diagram and labels(twin) == labels(diagram)
        assert labels(diagram.rewired(1)) == labels(diagram) and diagram.rewired().profile == diagram.profile
        for again in (
            pickle.loads(pickle.dumps(diagram)),
            copy.deepcopy(diagram),
            bddsmith.read(diagram.to_bytes())[0],
            Diagram.join(diagram.split()),
        ):
            assert again == diagram and labels(again) == labels(diagram)
        bare = Diagram(diagram.kind, diagram.vars, diagram.nodes, diagram.roots)
        assert bare == diagram.with_labels(values=[])


def test_every_add_is_listed_once_and_ranks_back():
    adds, rows = Context(2, kind="add", terminals=3), list(itertools.product([0, 1], repeat=2))
    listed = [(rank, add) for size in adds.sizes for rank, add in enumerate(adds.of_size(size))]
    tables = [tuple(add.evaluate_root(0, row) for row in rows) for _, add in listed]
    assert sorted(tables) == [
        table for table in itertools.product(range(3), repeat=4) if len(set(table)) == 3
    ]
    assert all(adds.rank(add) == rank and adds.unrank(add.size, rank) == add for rank, add in listed)


@pytest.mark.parametrize("module", [dd.autoref, dd.cudd])
def test_dd_gets_the_names_and_a_function_for_each_root(module):
    manager = module.BDD()
    total, carry = adder().to_dd(manager)
    assert [manager.var_at_level(level) for level in range(3)] == ["a", "b<&", "x1"]
    a, b, c = map(manager.var, ["a", "b<&", "x1"])
    assert carry == a & b | a & c | b & c and total == manager.apply("xor", a, manager.apply("xor", b, c))


def test_a_drawing_keeps_names_as_text():
    drawing = xml.fromstring(adder().with_labels(root_names=["</svg>\x07", "é"])._repr_svg_())
    assert {item.text for item in drawing.iter() if item.text} == {
        "a",
        "b<&",
        "x1",
        "0",
        "1",
        "</svg>\ufffd",
        "é",
    }


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: adder().evaluate("000"), "2 roots"),
        (lambda: adder().truth_table(), "2 roots"),
        (lambda: adder().to_bytes("buddy"), "holds one root"),
        (lambda: adder().with_labels(names="abc"), "list of names"),
        (lambda: adder().with_labels(names=["a\0", "b", "c"]), "NUL"),
        (lambda: adder().with_labels(names=["\ud800", "b", "c"]), "UTF-8"),
        (lambda: adder().with_labels(values=[1, 2]), "2 values given"),
        (lambda: Diagram("bdd", 0, [(0, 0, 0), (0, 1, 1)], []), "at least one root"),
        (lambda: Context(3, terminals=3), "kind add"),
    ],
)
def test_refusals_name_the_cause(call, words):
    with pytest.raises(Error, match=words):
        call()


def test_rewiring_reports_its_progress_and_obeys_its_limit():
    model, seen = Context(40, method="auto").sample(100_000, seed=1), []
    assert model.rewired(1, progress=seen.append) == model.rewired(1)
    assert len(seen) > 1 and seen == sorted(seen) and 0 < seen[-1] <= 1
    with pytest.raises(Error, match="cancelled"):
        model.rewired(1, progress=lambda _: False)
    with pytest.raises(Error, match="work limit"):
        model.rewired(1, work_limit=1e6)
    assert model.rewired(2).size == model.size


@pytest.mark.parametrize("kind", ["bdd", "bcdd", "add"])
def test_an_array_holds_the_nodes_and_gives_them_back(kind):
    diagram = Context(9, kind=kind, roots=2).sample(120, seed=1)
    array = numpy.asarray(diagram)
    assert array.tolist() == list(map(list, diagram.nodes)) and (array.min() < 0) == (kind == "bcdd")
    for same in (array, array.astype(numpy.int64), numpy.asfortranarray(array), array.astype(">i2")):
        assert Diagram(kind, 9, same, numpy.array(diagram.roots)) == diagram
    assert array.tolist() == list(map(list, diagram.nodes))
    for bad, cause in (array[:, :2], "shape"), (array.astype(numpy.int64) << 32, "2..31"), (-array, "var"):
        with pytest.raises(Error, match=cause):
            Diagram(kind, 9, bad, diagram.roots)


def test_shrinking_stays_in_the_class_and_raises_what_the_property_raises():
    context = Context(7, kind="bcdd", roots=2, support="all")
    large = context.sample(40, seed=1)
    small = context.shrink(large, lambda seen: context.rank(seen) >= 0)
    assert small.size == context.sizes[0]
    with pytest.raises(ZeroDivisionError):
        context.shrink(large, lambda seen: 1 / (seen.size // 40))
    with pytest.raises(Error, match="does not fail"):
        context.shrink(large, lambda seen: False)
