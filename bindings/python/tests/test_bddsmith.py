import importlib.metadata
import math
import os
import pickle
import re
import runpy
import signal
import threading
import xml.dom.minidom
from pathlib import Path

import bddsmith
import numpy
import pytest
from bddsmith import Context, Diagram, Error, Status
from bddsmith.strategies import diagrams
from hypothesis import find, settings

ROOT = Path(__file__).parents[3]
AND = Diagram("bdd", 2, [(2, 0, 0), (2, 1, 1), (1, 0, 1), (0, 0, 2)], 3)


def test_counts_are_integers_of_any_length():
    assert Context(3).counts() == {2: 2, 3: 6, 4: 24, 5: 62, 6: 88, 7: 74}
    assert Context(3, support="top").counts(range(4, 6)) == {4: 16, 5: 60}
    assert Context(3, max_width=2, level_nodes={1: 2, 2: range(2, 9)}).counts() == {7: 74}
    assert sum(Context(9, kind="bcdd").counts().values()) == 2**512
    largest = Context(14).of_size(2303)
    assert largest.cardinality() > 10**4300
    assert largest.rank(largest.last()) == largest.cardinality() - 1


def test_one_size_is_an_enumerated_set():
    five = Context(3).of_size(5)
    listed = list(five)
    assert len(five) == len(set(listed)) == 62
    assert [five.rank(diagram) for diagram in listed] == list(range(62))
    assert (five.first(), five[-2], five[50:10:-7]) == (listed[0], listed[60], listed[50:10:-7])
    assert list(five.iterate_from(60)) == listed[60:]
    assert five.random_element() in five
    assert AND not in five and "x" not in five
    assert list(Context(3).of_size(8)) == []
    with pytest.raises(IndexError):
        five[62]


def test_samples_follow_their_seed():
    context = Context(9)
    assert context.samples(5, range(20, 41), seed=7, evenly=True)[3] == context.sample(
        range(20, 41), seed=7, index=3, evenly=True
    )
    assert context.sample(132) != context.sample(132)
    large = Context(40, kind="bcdd", method="guided").sample(50_000, seed=1)
    assert Context.like(large, method="guided").sample(seed=2).profile == large.profile


def test_log_counts_and_the_automatic_method():
    assert Context(9).log_count(132)[0] == pytest.approx(math.log(Context(9).count(132)), abs=0.003)
    assert Context(9, method="auto").sample(132, seed=7) == Context(9).sample(132, seed=7)
    assert Context(40, method="auto").sample(5000, seed=7).size == 5000


def test_a_file_is_detected_by_its_name_too(tmp_path):
    (tmp_path / "and.truth").write_text("1000\n")
    assert bddsmith.read(tmp_path / "and.truth") == bddsmith.read(b"1000", "truth") == [AND]


def test_a_diagram_is_a_value():
    assert AND.truth_table() == 8 and AND.evaluate([1, True]) and not AND.evaluate([0, 1])
    signed = Diagram.from_truth_table(2, 8, "bcdd")
    assert signed.nodes == [(2, 0, 0), (1, -1, 0), (0, -1, 1)] and signed.convert("bdd") == AND
    assert eval(repr(signed)) == pickle.loads(pickle.dumps(signed)) == signed
    assert bddsmith.read(signed.to_bytes("dddmp")) == [signed]
    assert AND.spine_weight() == 4
    drawing = xml.dom.minidom.parseString(signed._repr_svg_())
    assert [label.firstChild.data for label in drawing.getElementsByTagName("text")] == ["x0", "x1", "1"]


@pytest.mark.parametrize(
    ("action", "status", "words"),
    [
        (lambda: Context(3).sample(8), Status.EMPTY_CLASS, "sizes run from 2 to 7"),
        (lambda: Context(3).unrank(5, 62), Status.RANK_TOO_LARGE, "62 diagrams"),
        (lambda: Context(3).unrank(5, -1), Status.MALFORMED_RANK, "-1"),
        (lambda: Context(3).sample(seed=-1), Status.INVALID_ARGUMENT, "seed"),
        (lambda: Context(3, kind="mdd"), Status.INVALID_ARGUMENT, "unknown kind"),
        (lambda: Context(40).counts(), Status.LIMIT, "memory"),
        (lambda: Context(9, progress=lambda fraction: False).counts(), Status.CANCELLED, "cancelled"),
        (
            lambda: Context(40, method="guided", max_proposals=1).sample(999),
            Status.NOT_UNIFORM,
            "more proposals",
        ),
        (lambda: Diagram("bdd", 1, [(1, 0, 0), (1, 1, 1), (0, 1, 1)], 2), Status.INVALID_DIAGRAM, "node 2"),
        (lambda: bddsmith.read(b"8\nzz"), Status.BAD_FILE, "line 2"),
    ],
)
def test_a_refusal_has_a_status_and_a_cause(action, status, words):
    with pytest.raises(Error, match=words) as caught:
        action()
    assert caught.value.status == status


def test_values_are_read_by_variable_however_they_come():
    x0_and_not_x1 = Diagram.from_truth_table(2, 0b0010)
    for values in ({1: False, 0: True}, "10", b"10", b"\1\0", ["1", "0"], numpy.array([7, 0])):
        assert x0_and_not_x1.evaluate(values)
    for values in ({0: True, 1: True}, "00", b"00", ["0", "0"], {1: 1, 0: 0}):
        assert not x0_and_not_x1.evaluate(values)
    for values, words in [
        ({0: 1}, "lacks variable 1"),
        ({0: 1, 1: 0, "x": 0}, "'x'"),
        ("TF", "0 or 1"),
        ({0, 1}, "order"),
    ]:
        with pytest.raises(Error, match=words):
            x0_and_not_x1.evaluate(values)
    assert Context(profile={2: 2, 0: 1, 1: 2}).count(7) == 74


@pytest.mark.parametrize("answer", [False, 0, 0.0, "", numpy.False_, None, True, 1, numpy.True_])
def test_any_false_answer_but_none_cancels(answer):
    context = Context(3, progress=lambda fraction: answer)
    if answer is None or answer:
        assert context.count(3) == 6
    else:
        with pytest.raises(Error, match="cancelled"):
            context.count(3)


def test_whole_floats_and_numpy_scalars_are_numbers():
    context = Context(9.0, memory_limit=1e9, threads=numpy.int8(1))
    assert context.sample(1e2, seed=7e0, evenly=numpy.False_) == Context(9).sample(100, seed=7)
    with pytest.raises(Error, match="memory limit of 976.6 KiB"):
        Context(9, memory_limit=1e6).count(100)
    with pytest.raises(Error, match="whole number"):
        context.sample(99.5)


def test_the_version_is_that_of_the_package():
    assert bddsmith.__version__ == importlib.metadata.version("bddsmith")


def test_statuses_are_those_of_the_header():
    declared = re.findall(r"BDDSMITH_(\w+) = (\d+)", (ROOT / "include/bddsmith.h").read_text())
    assert (
        [Status[name] for name, _ in declared[1:]]
        == [int(number) for _, number in declared[1:]]
        == list(Status)
    )


def test_ctrl_c_from_another_thread_stops_a_count_of_an_hour():
    # A job in the background starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    context = Context(16)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        context.counts()
    assert context.count(3) == 32


def test_hypothesis_shrinks_a_planted_failure_to_a_smallest_diagram():
    def fails(diagram):
        return max(diagram.profile) >= 2

    context = Context(5)
    smallest = next(diagram for size in context.sizes for diagram in context.of_size(size) if fails(diagram))
    found = find(diagrams(context), fails, settings=settings(derandomize=True, database=None))
    assert found == smallest


def test_programs_written_against_the_releases_still_run():
    assert runpy.run_path(str(ROOT / "tests/data/release-1.0.0/program.py"))["both"] == AND
    assert runpy.run_path(str(ROOT / "tests/data/release-1.1.0/program.py"))["stored"].size == 20
    assert runpy.run_path(str(ROOT / "tests/data/release-1.2.0/program.py"))["stored"].kind == "bcdd"


def test_the_examples_in_the_docs_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pages = "".join((ROOT / "docs" / name).read_text() for name in ("python.md", "twins.md"))
    blocks = re.findall(r"```python\n(.*?)```", pages, re.DOTALL)
    assert blocks
    for block in blocks:
        (tmp_path / "example.py").write_text(block)
        runpy.run_path("example.py")
