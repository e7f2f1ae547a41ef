"""The drivers in Python, with the real packages. `docs/faults.md` lists the faults that they have."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


def run(driver, flags="", job="test"):
    script, *args = driver.split()
    command = [
        ROOT / "target/debug/bddsmith",
        job,
        *flags.split(),
        "--",
        sys.executable,
        ROOT / "drivers" / script,
    ]
    return subprocess.run([*command, *args], capture_output=True, text=True, check=False)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("driver", "flags"),
    [
        ("oxidd_driver.py bdd", ""),
        ("oxidd_driver.py bcdd", ""),
        ("oxidd_driver.py zbdd", "--except reorder"),
        ("dd_driver.py cudd", "--max-vars 1000"),
        # Its images need the first order.
        ("dd_driver.py autoref", "--except reload,sift,reorder --max-vars 70"),
        ("dd_driver.py autoref", "--except reload,sift,relnext,relprev --max-vars 70"),
        ("graphillion_driver.py", "--max-vars 70"),
        ("pyeda_driver.py", "--except rename,vector_compose"),
    ],
)
def test_packages_agree_with_the_reference(driver, flags):
    ran = run(driver, f"--cases 400 {flags}")
    assert ran.returncode == 0 and "400 cases passed" in ran.stderr, ran.stderr


def test_the_defaults_find_the_reordering_of_oxidd():
    ran = run("oxidd_driver.py zbdd")
    case = json.loads(ran.stdout)
    assert ran.returncode == 3 and case["vars"] == 2
    assert case["steps"] == [{"op": "reorder", "args": [0], "order": [1, 0]}]


def test_an_exception_is_a_fault_with_its_traceback():
    ran = run("dd_driver.py autoref", "--ops reload")
    assert ran.returncode == 3 and "an error came: KeyError" in ran.stderr and "Traceback" in ran.stderr


def test_the_driver_in_the_docs_passes(tmp_path):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/drivers.md").read_text(), re.DOTALL)
    (tmp_path / "mine.py").write_text(code)
    assert run(str(tmp_path / "mine.py"), "--cases 200").returncode == 0


def test_a_driver_written_against_a_release_passes():
    ran = run(str(ROOT / "tests/data/release-1.1.0/driver.py"), "--cases 200")
    assert ran.returncode == 0 and "five variables" in ran.stderr, ran.stderr
    ran = run(str(ROOT / "tests/data/release-1.2.0/driver.py"), "--cases 200")
    assert ran.returncode == 0 and "200 cases passed" in ran.stderr, ran.stderr


@pytest.mark.slow
def test_one_run_finds_the_faults_of_dds_zdds():
    ran = run("dd_driver.py cudd_zdd", "--keep-going --cases 200")
    ops = {json.loads(lines.splitlines()[0])["steps"][-1]["op"] for lines in ran.stdout.split("\n\n")}
    assert ran.returncode == 3 and {"compose", "rename", "support", "count"} <= ops, ran.stderr
    assert "  f0 = {{}}\n  f1 = rename(f0, x0 := x0)\n" in ran.stderr


def test_the_defaults_find_the_substitution_of_pyeda():
    ran = run("pyeda_driver.py")
    assert ran.returncode == 3 and json.loads(ran.stdout)["vars"] == 2, ran.stderr


LISTS = """
import os, sys
from bddsmith.driver import serve

def node(var, low, high):
    return low if low == high else [var, low, high]

def plus(f, g):
    tops = [h[0] for h in (f, g) if isinstance(h, list)]
    if not tops:
        return f + g
    sides = [h[1:] if isinstance(h, list) and h[0] == min(tops) else (h, h) for h in (f, g)]
    return node(min(tops), *map(plus, *sides))

def end():
    if "crash" in sys.argv and begun[-1] == 3:
        os.abort()

begun = []
serve("lists", kind="add", max_vars=6, terminal=float, node=node, inspect=lambda f: f, ops={"plus": plus},
      begin=begun.append, end=end)
"""


def test_serve_takes_adds_and_handles_that_cannot_be_hashed(tmp_path):
    (tmp_path / "lists.py").write_text(LISTS)
    assert "300 cases passed" in run(str(tmp_path / "lists.py"), "--cases 300").stderr
    ran = run(f"{tmp_path}/lists.py crash")
    assert ran.returncode == 3 and json.loads(ran.stdout)["vars"] == 3


@pytest.mark.parametrize("driver", ["oxidd_driver.py bcdd", "oxidd_driver.py zbdd", "dd_driver.py cudd"])
def test_serve_times_each_step(driver):
    ran = run(driver, "--size 10..300 --pairs 1 --ops and,xor,count", "bench")
    rows = [line.split(",") for line in ran.stdout.splitlines()[1:]]
    assert ran.returncode == 0 and all(0 < float(row[6]) < 20 for row in rows), ran.stderr
    assert {row[1] for row in rows if row[3] == "300"} >= {"load", "and", "xor", "count"}


def test_a_package_without_canonical_handles_passes_or_gets_a_hint():
    driver = Path(__file__).with_name("arrays_driver.py")
    for kind in ("bdd", "bcdd", "add"):
        ran = run(f"{driver} {kind}", "--cases 100")
        assert ran.returncode == 0 and "100 cases passed" in ran.stderr, ran.stderr
    ran = run(f"{driver} bdd inspects", "--cases 100")
    assert ran.returncode == 1 and "needs `dump`" in ran.stderr, ran.stderr
