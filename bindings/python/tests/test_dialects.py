"""Twins and copies, through the real loaders of CUDD, OxiDD, dd and Graphillion."""

import copy
import ctypes
import itertools
import pickle
import warnings
from pathlib import Path

import bddsmith
import dd.autoref
import dd.cudd
import oxidd
import pytest
from graphillion import setset
from oxidd.util import DDDMPFile, DDDMPVersion

FILES = Path(__file__).parents[3] / "tests/data/dialects"
VARS = 12
POINTER = ctypes.c_void_p


@pytest.fixture
def cudd():
    library = ctypes.CDLL(dd.cudd.__file__)
    library.Cudd_Init.restype = library.Dddmp_cuddBddLoad.restype = POINTER
    library.Dddmp_cuddAddLoad.restype = POINTER
    library.manager = POINTER(library.Cudd_Init(VARS, 0, 256, 1024, ctypes.c_size_t(0)))
    return library


def cudd_load(cudd, path, contents, mode, function="Dddmp_cuddBddLoad"):
    path.write_bytes(contents)
    return getattr(cudd, function)(cudd.manager, 0, None, None, None, ord(mode), bytes(path), None)


def samples(kind, vars=VARS):
    context = bddsmith.Context(vars, kind=kind)
    return [*context.of_size(context.sizes.start), *context.samples(20, seed=1, evenly=True)]


def twins(model):
    return [model, bddsmith.Context.like(model).sample(seed=1), model.rewired(1)]


@pytest.mark.parametrize("dialect", ["binary", "1.0"])
def test_cudd_loads_a_twin_in_the_dialect_of_its_model(dialect, cudd, tmp_path):
    path, mode = tmp_path / "f.dddmp", "B" if dialect == "binary" else "A"
    for diagram in samples("bcdd"):
        root = POINTER(cudd_load(cudd, path, diagram.to_bytes("dddmp"), "A"))
        assert cudd.Dddmp_cuddBddStore(cudd.manager, None, root, None, None, ord(mode), 0, bytes(path), None)
        version = b"DDDMP-1.0" if dialect == "1.0" else b"DDDMP-2.0"
        for twin in twins(bddsmith.read(path.read_bytes().replace(b"DDDMP-2.0", version))[0]):
            assert version in twin.to_bytes("same")
            same = cudd_load(cudd, path, twin.to_bytes("same"), mode)
            assert same and same == cudd_load(cudd, path, twin.to_bytes("dddmp"), "A")


@pytest.mark.parametrize("is_text", [False, True])
def test_oxidd_loads_a_twin_of_its_own_dump_of_version_3(is_text, tmp_path):
    manager, path = oxidd.bcdd.BCDDManager(1 << 18, 1 << 10, 1), tmp_path / "f.dddmp"
    manager.add_named_vars(f"v{var}" for var in range(VARS))
    for diagram in samples("bcdd"):
        manager.export_dddmp(path, [diagram.to_oxidd(manager)], version=DDDMPVersion.V3_0, ascii=is_text)
        for twin in twins(bddsmith.read(path)[0]):
            path.write_bytes(twin.to_bytes("same"))
            assert b".varnames v0 v1" in path.read_bytes() and (b".mode A" in path.read_bytes()) == is_text
            with DDDMPFile(path) as file:
                assert manager.import_dddmp(file) == [twin.to_oxidd(manager)]


@pytest.mark.parametrize("format", ["same", "dddmp"])
def test_an_add_of_zeros_and_ones_stays_an_add(format, cudd, tmp_path):
    path = tmp_path / "f.add"
    for twin in twins(bddsmith.read(FILES / "zero_one.add")[0]):
        root = cudd_load(cudd, path, twin.to_bytes(format), "A", "Dddmp_cuddAddLoad")
        assert root and cudd.Cudd_DagSize(POINTER(root)) == 6
        # The model has the bare line, which OxiDD refuses and OBDDimal needs.
        assert (b"\n.add\n" in path.read_bytes()) == (format == "same")
        if format == "dddmp":
            with DDDMPFile(path) as file:
                assert file.num_nodes == 6


def test_oxidd_loads_a_twin_of_its_dump_with_two_terminals(tmp_path):
    manager, path = oxidd.bdd.BDDManager(1 << 18, 1 << 10, 1), tmp_path / "f.dddmp"
    for diagram in samples("bdd"):
        manager.export_dddmp(path, [diagram.to_oxidd(manager)], ascii=True)
        for twin in twins(bddsmith.read(path)[0]):
            path.write_bytes(twin.to_bytes("same"))
            with DDDMPFile(path) as file:
                assert manager.import_dddmp(file) == [twin.to_oxidd(manager)]


@pytest.mark.parametrize("varinfo", range(5))
def test_cudd_loads_a_twin_with_any_varinfo_and_auxiliary_ids(varinfo, cudd, tmp_path):
    path = tmp_path / "f.dddmp"
    names = (ctypes.c_char_p * VARS)(*(b"v%d" % var for var in range(VARS)))
    auxiliary = (ctypes.c_int * VARS)(*range(100, 100 + VARS))
    for diagram in samples("bcdd")[2:]:
        root = POINTER(cudd_load(cudd, path, diagram.to_bytes("dddmp"), "A"))
        stored = b"name", root, names, auxiliary, ord("A"), varinfo, bytes(path), None
        assert cudd.Dddmp_cuddBddStore(cudd.manager, *stored)
        model = path.read_bytes()
        for twin in twins(bddsmith.read(model)[0]):
            assert twin.to_bytes("same").split(b".rootids")[0] == model.split(b".rootids")[0]
            same = cudd_load(cudd, path, twin.to_bytes("same"), "A")
            assert same and same == cudd_load(cudd, path, twin.to_bytes("dddmp"), "A")


@pytest.mark.parametrize("name", ["add_line.dddmp", "comment_header.dddmp", "graphillion_triangle.zdd"])
def test_copies_and_pickles_keep_the_dialect(name):
    model = bddsmith.read(FILES / name)[0]
    context = bddsmith.Context.like(model)
    for copied in copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value)):
        assert copied(model).to_bytes("same") == model.to_bytes("same")
        assert copied(context).sample(seed=1).to_bytes("same") == context.sample(seed=1).to_bytes("same")


def test_the_notes_of_a_reader_are_warnings():
    with pytest.warns(UserWarning, match="lost_root.json: .*root"):
        bddsmith.read(FILES / "lost_root.json")
    with pytest.warns(UserWarning, match="format truth"):
        bddsmith.read(b"0110")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        bddsmith.read(b"0110", "hex")


@pytest.mark.parametrize("is_named", [False, True])
@pytest.mark.parametrize("kind", ["bdd", "bcdd"])
def test_what_came_from_oxidd_goes_back_as_the_same_function(kind, is_named):
    def new_manager():
        return getattr(getattr(oxidd, kind), f"{kind.upper()}Manager")(1 << 14, 1 << 8, 1)

    orders = [[0, 1, 2, 3, 4], [3, 0, 4, 1, 2], [4, 3, 2, 1, 0]]
    for diagram, before, after in itertools.product(samples(kind, 5)[2:8], orders, orders):
        manager = new_manager()
        manager.add_named_vars("abcde") if is_named else manager.add_vars(5)
        function = diagram.to_oxidd(manager)
        manager.set_var_order(before)
        taken = bddsmith.Diagram.from_oxidd(function)
        assert taken.to_oxidd(new_manager()).node_count() == function.node_count()
        assert bddsmith.read(taken.to_bytes())[0].to_oxidd(manager) == function
        manager.set_var_order(after)
        assert taken.to_oxidd(manager) == pickle.loads(pickle.dumps(taken)).to_oxidd(manager) == function


def test_a_reordered_file_has_its_size_in_a_fresh_oxidd():
    diagram = bddsmith.Context(VARS, kind="bcdd").sample(60, seed=1)
    found = bddsmith.read(diagram.with_labels(ids=range(VARS)[::-1]).to_bytes("dddmp"))[0]
    manager = oxidd.bcdd.BCDDManager(1 << 14, 1 << 8, 1)
    manager.add_vars(VARS)
    assert found.to_oxidd(manager) == diagram.to_oxidd(manager)


@pytest.mark.parametrize("module", [dd.autoref, dd.cudd])
def test_what_came_from_dd_goes_back_as_the_same_function(module):
    for diagram in samples("bcdd", 5):
        manager = module.BDD()
        function = diagram.to_dd(manager)
        module.reorder(manager, {"x3": 0, "x0": 1, "x4": 2, "x1": 3, "x2": 4})
        taken = bddsmith.Diagram.from_dd(function)
        module.reorder(manager, {f"x{var}": 4 - var for var in range(5)})
        assert taken.to_dd(manager) == function


@pytest.mark.parametrize("module", [dd.autoref, dd.cudd])
def test_dd_loads_our_json_and_we_read_its_own(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, path = [f'"größe" {VARS - var}' for var in range(VARS)], tmp_path / "f.json"
    for diagram in samples("bcdd"):
        manager, diagram = module.BDD(), diagram.with_labels(names=names)
        manager.configure(reordering=False)
        # dd.autoref cannot load a constant.
        if diagram.size > 1 or module is dd.cudd:
            path.write_bytes(diagram.to_bytes("dd-json"))
            assert manager.load(str(path)) == [diagram.to_dd(manager)]
            assert [manager.var_at_level(level) for level in range(VARS)] == names
        function = diagram.to_dd(manager)
        manager.dump(str(path), {"f": function, "not f": ~function})
        both = bddsmith.read(path, together=True)[0]
        assert both.split()[0] == diagram and both.names == names and both.root_names == ["f", "not f"]
        assert both.split()[1].to_dd(manager) == ~function


def test_graphillion_loads_our_families_and_we_read_its_own():
    setset.set_universe(range(7))
    rows = list(itertools.product([0, 1], repeat=7))
    for diagram in samples("zdd", 7):
        sets = [{var for var in range(7) if row[var]} for row in rows if diagram.evaluate(row)]
        family = setset.loads(diagram.to_bytes("graphillion").decode())
        assert family == setset(sets) and len(family) == len(sets)
        back = bddsmith.read(setset(sets).dumps().encode())[0]
        assert back.kind == "zdd" and back.nodes[2:] == diagram.nodes[2:] and back.root == diagram.root
