"""Calls as people make them."""

import concurrent.futures
import contextlib
import itertools
import multiprocessing
import os
import pickle
import signal
import threading
import time

import bddsmith
import dd.autoref
import dd.cudd
import dd.cudd_zdd
import numpy
import oxidd
import pytest
from bddsmith import Context, Diagram, Error
from bddsmith.strategies import diagrams
from hypothesis import HealthCheck, find, settings

MAJORITY = bddsmith.read(b"e8")[0]
NAMES = list("fedcba")
OXIDD = {"bdd": oxidd.bdd.BDDManager, "bcdd": oxidd.bcdd.BCDDManager, "zdd": oxidd.zbdd.ZBDDManager}


def samples(kind):
    return Context(6, kind=kind, roots=2).samples(30, seed=1, evenly=True)


def rows(diagram, names):
    assignments = [{name: row >> place & 1 for place, name in enumerate(names)} for row in range(64)]
    return [diagram.evaluate_root(root, values) for root in (0, 1) for values in assignments]


@pytest.mark.parametrize(
    ("module", "kind"), [(dd.autoref.BDD, "bcdd"), (dd.cudd.BDD, "bcdd"), (dd.cudd_zdd.ZDD, "zdd")]
)
def test_a_function_comes_back_from_dd_in_any_order(module, kind):
    manager = module()
    manager.configure(reordering=False)
    manager.declare(*NAMES)
    for diagram in (diagram.with_labels(names=NAMES) for diagram in samples(kind)):
        manager.reorder({name: level for level, name in enumerate(NAMES)})
        functions = diagram.to_dd(manager)
        assert Diagram.from_dd(functions) == diagram and Diagram.from_dd(functions[1]) == diagram.split()[1]
        manager.reorder({name: level for level, name in enumerate("cafbed")})
        back = Diagram.from_dd(functions)
        assert back.names == list("cafbed") and rows(back, NAMES) == rows(diagram, NAMES)


@pytest.mark.parametrize("kind", OXIDD)
def test_a_function_comes_back_from_oxidd_with_its_order(kind):
    for order in [0, 1, 2, 3, 4, 5], [3, 5, 0, 4, 1, 2]:
        manager = OXIDD[kind](1 << 16, 1 << 10, 1)
        manager.add_named_vars(NAMES)
        manager.set_var_order(order)
        for diagram in samples(kind):
            back = Diagram.from_oxidd(diagram.to_oxidd(manager))
            assert (back.kind, back.ids, back.names) == (kind, order, [NAMES[var] for var in order])
            assert rows(back, NAMES) == rows(diagram.with_labels(names=NAMES), NAMES)
    with pytest.raises(Error, match="a function of OxiDD"):
        Diagram.from_oxidd(manager)


def test_a_zdd_keeps_its_family_in_a_larger_manager():
    family = Context(3, kind="zdd").sample(5, seed=1)
    of_oxidd, of_dd = OXIDD["zdd"](4096, 256, 1), dd.cudd_zdd.ZDD()
    of_oxidd.add_vars(6)
    of_dd.declare(*(f"x{var}" for var in range(6)))
    for back in Diagram.from_oxidd(family.to_oxidd(of_oxidd)), Diagram.from_dd(family.to_dd(of_dd)):
        assert back.vars == 6 and back.nodes[2:] == family.nodes[2:]


def draw(context, index):
    return context.sample(seed=1, index=index)


def test_a_process_pool_takes_a_context():
    model = Context(6, kind="add", terminals=3).sample(20, seed=1).with_labels(values=[1, 2, 4], names=NAMES)
    with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        for context in Context.like(model), Context(7, max_width=4, level_nodes={3: range(2, 4)}):
            drawn, here = list(pool.map(draw, [context] * 4, range(4))), context.samples(4, seed=1)
            assert drawn == here and drawn[0].names == here[0].names
    assert pickle.loads(pickle.dumps(MAJORITY)).to_bytes("same") == MAJORITY.to_bytes("same")


def test_a_truth_table_comes_in_many_forms():
    last_two = Diagram.from_truth_table(3, 0xC0)
    listed = [0, 0, 0, 0, 0, 0, 1, True]
    for table in (
        numpy.uint8(0xC0),
        numpy.array(0xC0),
        "c0",
        "0xC0",
        "11000000",
        "0b11000000",
        listed,
        numpy.array(listed),
    ):
        assert Diagram.from_truth_table(numpy.int64(3), table) == last_two
    for table in "c", "1100", "c0g", [0, 1], [2] * 8, set(listed), -1:
        with pytest.raises(Error, match="truth table"):
            Diagram.from_truth_table(3, table)


def test_labels_come_back_as_they_went():
    named = MAJORITY.with_labels(names=["x1", None, ""], root_names=MAJORITY.root_names)
    assert named.to_dd(dd.autoref.BDD()).support == {"x1", "x1_", "x2"} and named.to_bytes("dddmp")
    assert named.evaluate({"x2": 1, "x1": 1, "x1_": 0}) and not named.evaluate({"x2": 0, "x1": 1, "x1_": 0})
    with pytest.raises(Error, match="lacks the variable 'x1_'"):
        named.evaluate({"x1": 1, "x2": 1})


def test_adds_with_other_values_differ_and_are_drawn_so():
    add = Context(3, kind="add", terminals=3).sample(7, seed=1)
    other = add.with_labels(values=[1000001, 1000002, 1000003])
    assert len({add, other}) == 2 and eval(repr(other)) == other and ">1000002<" in other._repr_svg_()


def test_like_takes_a_kind_and_explains_a_list():
    assert Context.like(MAJORITY, kind="zdd").sample(seed=1).profile == MAJORITY.convert("zdd").profile
    with pytest.raises(Error, match=r"read\(...\)\[0\]"):
        Context.like(bddsmith.read(b"e8"))


def test_the_last_index_is_a_sample():
    assert Context(3).sample(5, seed=1, index=2**64 - 1).size == 5
    with pytest.raises(Error, match="past 2"):
        Context(3).samples(2, 5, first=2**64 - 1)


def test_the_strategy_goes_past_the_tables():
    strategy = diagrams(Context(40, method="auto"), range(2, 2000))
    quick = settings(database=None, derandomize=True, suppress_health_check=list(HealthCheck))
    assert find(strategy, lambda diagram: diagram.size >= 700, settings=quick).size == 700
    assert find(strategy, lambda diagram: diagram.size >= 9, settings=quick) == Context(40).unrank(9, 0)


def test_ctrl_c_stops_a_call_without_a_context():
    nodes = [(4000, 0, 0), (4000, 1, 1), *((var, 0, 1) for var in range(4000))]
    literals, sent = Diagram("bdd", 4000, nodes, range(2, 4002)), []
    timer = threading.Timer(
        0.1, lambda: (sent.append(time.process_time()), os.kill(os.getpid(), signal.SIGINT))
    )
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        literals.convert("zdd")
        timer.join()
    assert time.process_time() - sent[0] < 0.5


def test_a_long_spine_weight_asks_its_callback():
    diagram, times = bddsmith.Context(30, method="guided").sample(800_000, seed=1), [time.thread_time()]

    def for_two_seconds(_fraction):
        times.append(time.thread_time())
        return times[-1] - times[0] < 2

    with bddsmith._calls.thread_options(for_two_seconds, None), contextlib.suppress(bddsmith.Error):
        diagram.spine_weight()
    times.append(time.thread_time())
    assert max(later - earlier for earlier, later in itertools.pairwise(times)) < 0.5


def test_a_status_prints_its_present_name_and_keeps_the_older():
    assert bddsmith.Status["CHAINS_DISAGREE"].name == bddsmith.Status(14).name == "NOT_UNIFORM"
