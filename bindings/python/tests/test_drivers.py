"""The drivers in Python, with the real packages. `docs/testing.md` lists the faults that they have."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


def run(driver, flags=""):
    script, *args = driver.split()
    command = [
        ROOT / "target/debug/bddsmith",
        "test",
        *flags.split(),
        "--",
        sys.executable,
        ROOT / "drivers" / script,
    ]
    return subprocess.run([*command, *args], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("driver", "flags"),
    [
        ("oxidd_driver.py bdd", ""),
        ("oxidd_driver.py bcdd", ""),
        ("oxidd_driver.py zbdd", "--except reorder"),
        ("dd_driver.py cudd", "--max-vars 1000"),
        ("dd_driver.py autoref", "--except reload --max-vars 70"),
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


def test_each_driver_is_under_100_lines():
    assert max(len(path.read_text().splitlines()) for path in (ROOT / "drivers").glob("*.*")) < 100
