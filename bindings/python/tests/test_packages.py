"""Diagrams and DDDMP files, through the real CUDD (in dd) and OxiDD."""

import ctypes
import subprocess
from pathlib import Path

import bddsmith
import dd.autoref
import dd.cudd
import oxidd
import pytest
from oxidd.util import DDDMPFile, DDDMPVersion

COMMAND = Path(__file__).parents[3] / "target/debug/bddsmith"
VARS = 9
NAMES = [f"x{var}" for var in range(VARS)]


def samples(kind):
    context = bddsmith.Context(VARS, kind=kind)
    return [*context.of_size(context.sizes.start), *context.samples(40, seed=1, evenly=True)]


def cudd_manager():
    manager = dd.cudd.BDD()
    manager.configure(reordering=False)
    manager.declare(*NAMES)
    return manager


@pytest.mark.parametrize("kind", ["bdd", "bcdd", "zdd", "qdd"])
def test_each_package_gets_the_function_and_its_size(kind):
    cudd, python = cudd_manager(), dd.autoref.BDD()
    plain, signed = oxidd.bdd.BDDManager(1 << 16, 1 << 10, 1), oxidd.bcdd.BCDDManager(1 << 16, 1 << 10, 1)
    for diagram in samples(kind):
        ones = diagram.truth_table().bit_count()
        assert (
            diagram.to_dd(cudd).dag_size
            == diagram.to_oxidd(signed).node_count()
            == diagram.convert("bcdd").size
        )
        assert diagram.to_dd(python).count(VARS) == diagram.to_oxidd(plain).sat_count(VARS) == ones
        for row in range(0, 1 << VARS, 37):
            values = [bool(row >> var & 1) for var in range(VARS)]
            assert diagram.to_oxidd(plain).eval(enumerate(values)) == diagram.evaluate(values)


def test_cudd_loads_what_we_write_and_we_read_what_it_dumps(tmp_path):
    manager, path = cudd_manager(), tmp_path / "f.dddmp"
    for diagram in samples("bcdd"):
        path.write_bytes(diagram.to_bytes("dddmp"))
        function = diagram.to_dd(manager)
        assert manager.load(str(path)) == [function]
        manager.dump(str(path), [function])
        assert bddsmith.read(path) == [diagram]


def test_we_read_every_mode_of_cudd_with_reordering_and_several_roots(tmp_path):
    """dd offers one dialect, so this calls the CUDD inside it."""
    cudd, pointer = ctypes.CDLL(dd.cudd.__file__), ctypes.c_void_p
    cudd.Cudd_Init.restype = cudd.Dddmp_cuddBddLoad.restype = pointer
    manager = pointer(cudd.Cudd_Init(VARS, 0, 256, 1024, ctypes.c_size_t(0)))
    diagrams, path, roots = samples("bcdd")[2:22], tmp_path / "f.dddmp", []
    for diagram in diagrams:
        path.write_bytes(diagram.to_bytes("dddmp"))
        roots.append(cudd.Dddmp_cuddBddLoad(manager, 0, None, None, None, ord("D"), bytes(path), None))
    names = (ctypes.c_char_p * VARS)(*(name.encode() for name in NAMES))
    extra_ids = (ctypes.c_int * VARS)(*range(100, 100 + VARS))

    for order in (list(range(VARS)), [4, 8, 0, 2, 7, 1, 3, 6, 5]):
        assert cudd.Cudd_ShuffleHeap(manager, (ctypes.c_int * VARS)(*order))
        for mode, varinfo in [("B", 4), *(("A", varinfo) for varinfo in range(5))]:
            array = (pointer * len(roots))(*roots)
            assert cudd.Dddmp_cuddBddArrayStore(
                manager,
                b"many",
                len(roots),
                array,
                None,
                names,
                extra_ids,
                ord(mode),
                varinfo,
                bytes(path),
                None,
            )
            read = bddsmith.read(path)
            assert [found.size for found in read] == [cudd.Cudd_DagSize(pointer(root)) for root in roots]
            for found, diagram in zip(read, diagrams, strict=True):
                for row in range(0, 1 << VARS, 11):
                    values = [row >> var & 1 for var in range(VARS)]
                    assert found.evaluate(values[var] for var in order) == diagram.evaluate(values)


@pytest.mark.parametrize("manager_type", [oxidd.bdd.BDDManager, oxidd.bcdd.BCDDManager])
def test_oxidd_imports_what_we_write_and_we_read_what_it_exports(manager_type, tmp_path: Path):
    manager, path = manager_type(1 << 16, 1 << 10, 1), tmp_path / "f.dddmp"
    diagrams = samples("bdd")
    functions = [diagram.to_oxidd(manager) for diagram in diagrams]
    for diagram, function in zip(diagrams, functions, strict=True):
        path.write_bytes(diagram.to_bytes("dddmp"))
        with DDDMPFile(path) as file:
            assert manager.import_dddmp(file) == [function]
    for version in (DDDMPVersion.V2_0, DDDMPVersion.V3_0):
        for is_text in (False, True):
            for chosen in (slice(None), slice(0, 1), slice(1, 2)):
                manager.export_dddmp(path, functions[chosen], version=version, ascii=is_text)
                assert [found.convert("bdd") for found in bddsmith.read(path)] == diagrams[chosen]


@pytest.mark.parametrize("declared", [[], NAMES[5:1:-1], [*reversed(NAMES), "extra"]])
@pytest.mark.parametrize("reorders", [False, True])
def test_dd_gets_the_function_in_any_state(declared, reorders):
    for manager in (dd.cudd.BDD(), dd.autoref.BDD()):
        manager.configure(reordering=reorders)
        manager.declare(*declared)
        for diagram in samples("zdd")[::4]:
            function = diagram.to_dd(manager)
            for row in range(0, 1 << VARS, 23):
                values = [bool(row >> var & 1) for var in range(VARS)]
                assert (manager.let(dict(zip(NAMES, values, strict=True)), function) == manager.true) == (
                    diagram.evaluate(values)
                )


@pytest.mark.parametrize(
    "manager_type", [oxidd.bdd.BDDManager, oxidd.bcdd.BCDDManager, oxidd.zbdd.ZBDDManager]
)
@pytest.mark.parametrize("declared", [0, 4, VARS + 2])
def test_oxidd_gets_the_function_or_its_own_error_in_any_state(manager_type, declared):
    manager, outcomes = manager_type(300, 64, 1), set()
    manager.add_vars(declared)
    manager.set_var_order(reversed(range(declared)))
    for diagram in samples("bdd"):
        manager.gc()
        try:
            function = diagram.to_oxidd(manager)
        except oxidd.util.DDMemoryError:
            outcomes.add("full")
            continue
        outcomes.add("loaded")
        for row in range(0, 1 << VARS, 23):
            values = [bool(row >> var & 1) for var in range(manager.num_vars())]
            assert function.eval(enumerate(values)) == diagram.evaluate(values[:VARS])
        del function
    assert "loaded" in outcomes


def test_zdds_go_through_the_dumps_of_oxidd(tmp_path):
    manager, path = oxidd.zbdd.ZBDDManager(1 << 16, 1 << 10, 1), tmp_path / "f.dddmp"
    for diagram in samples("zdd"):
        function = diagram.to_oxidd(manager)
        path.write_bytes(diagram.to_bytes("dddmp-zdd"))
        with DDDMPFile(path) as file:
            assert manager.import_dddmp(file) == [function]
        manager.export_dddmp(path, [function])
        assert bddsmith.read(path) == [diagram]


def test_a_reordered_dump_that_goes_through_json_loads_in_cudd_by_id_level_and_name(tmp_path):
    cudd, pointer = ctypes.CDLL(dd.cudd.__file__), ctypes.c_void_p
    cudd.Cudd_Init.restype = cudd.Dddmp_cuddBddLoad.restype = pointer
    manager = pointer(cudd.Cudd_Init(VARS, 0, 256, 1024, ctypes.c_size_t(0)))
    names = (ctypes.c_char_p * VARS)(*(f"größe<{var}>".encode() for var in range(VARS)))
    first, path = tmp_path / "first.dddmp", tmp_path / "f.dddmp"

    def load(file, matching):
        return cudd.Dddmp_cuddBddLoad(manager, matching, names, None, None, ord("D"), bytes(file), None)

    def convert(source, *flags):
        return subprocess.run(
            [COMMAND, "convert", *flags], input=source, capture_output=True, check=True
        ).stdout

    roots = []
    for diagram in samples("bcdd")[2:22]:
        first.write_bytes(diagram.to_bytes("dddmp"))
        roots.append(load(first, 0))
    assert cudd.Cudd_ShuffleHeap(manager, (ctypes.c_int * VARS)(4, 8, 0, 2, 7, 1, 3, 6, 5))
    for root in roots:
        assert cudd.Dddmp_cuddBddStore(
            manager, b"f", pointer(root), names, None, ord("A"), 3, bytes(first), None
        )
        path.write_bytes(convert(convert(first.read_bytes()), "--format", "dddmp"))
        by_id, by_level, by_name = 0, 1, 3
        assert load(path, by_id) == load(path, by_name) == root
        assert load(path, by_level) == load(first, by_level)


@pytest.mark.parametrize("kind", ["add", "bcdd"])
def test_cudd_loads_a_shared_dump_at_its_size_and_with_its_values(kind, tmp_path):
    cudd, pointer, path = ctypes.CDLL(dd.cudd.__file__), ctypes.c_void_p, tmp_path / "all.dddmp"
    cudd.Cudd_Init.restype = cudd.Cudd_Eval.restype = cudd.Cudd_ReadOne.restype = pointer
    cudd.Cudd_V.restype = ctypes.c_double
    manager, roots = (
        pointer(cudd.Cudd_Init(VARS, 0, 256, 1024, ctypes.c_size_t(0))),
        ctypes.POINTER(pointer)(),
    )
    is_add = kind == "add"
    load = cudd.Dddmp_cuddAddArrayLoad if is_add else cudd.Dddmp_cuddBddArrayLoad
    for diagram in bddsmith.Context(VARS, kind=kind, roots=3, terminals=4 if is_add else 1).samples(
        10, 80, seed=1
    ):
        diagram = diagram.with_labels(values=[-2.5, 0, 1, 1e9] if is_add else [], root_names=["f", "g", "h"])
        path.write_bytes(diagram.to_bytes("dddmp"))
        by_list = 1
        assert (
            load(
                manager, by_list, None, 0, None, None, None, ord("A"), bytes(path), None, ctypes.byref(roots)
            )
            == 3
        )
        assert cudd.Cudd_SharingSize(roots, 3) == 80
        for row in range(0, 1 << VARS, 23):
            values = [row >> var & 1 for var in range(VARS)]
            leaf = cudd.Cudd_Eval(manager, pointer(roots[row % 3]), (ctypes.c_int * VARS)(*values))
            value = cudd.Cudd_V(pointer(leaf)) if is_add else leaf == cudd.Cudd_ReadOne(manager)
            assert value == diagram.evaluate_root(row % 3, values)
