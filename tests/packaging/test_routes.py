"""Every way to install bddsmith, from a copy of the repository outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
# All routes share it, so that the dependencies are compiled once.
TARGET = ROOT / "target/packaging"
# Each route compiles the crate from another path. Optimizing it each time would only take time.
CARGO_SETTINGS = {
    "CARGO_TARGET_DIR": str(TARGET),
    "CARGO_PROFILE_RELEASE_OPT_LEVEL": "0",
    "CARGO_PROFILE_RELEASE_CODEGEN_UNITS": "16",
}
MAIN_JOB = "sample --vars 9 --size 132 --seed 7"


def shell(script, directory):
    environment = {**os.environ, **CARGO_SETTINGS}
    ran = subprocess.run(
        ["bash", "-ec", script], cwd=directory, env=environment, capture_output=True, text=True, check=False
    )
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


def example(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    copy = tmp_path_factory.mktemp("checkout")
    shutil.copytree(
        ROOT, copy, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".git", "target", "build", "corpus")
    )
    shell(
        "git init -qb main; git add -A; git -c user.name=test -c user.email=test@invalid commit -qm copy; git clean -fdXq",
        copy,
    )
    return copy


@pytest.fixture(scope="module")
def prefix(checkout, tmp_path_factory):
    """An installation that has been moved."""
    directory = tmp_path_factory.mktemp("installed")
    packages = ROOT / "target/test-env/libpackages.so"
    found = (
        f"-D{name}_INCLUDE_DIR={ROOT}/tests/c/prototypes -D{name}_LIBRARY={packages.resolve()}"
        for name in ("CUDD", "SYLVAN")
    )
    flags = "-DCMAKE_C_FLAGS='-Wall -Wextra -Werror'"
    shell(f"cmake -S {checkout} -B build -DBDDSMITH_TARGET_DIR={TARGET} {flags} {' '.join(found)}", directory)
    shell("cmake --build build; cmake --install build --prefix $PWD/first; mv first moved", directory)
    return directory / "moved"


@pytest.fixture(scope="module")
def sampled(prefix):
    return shell(f"bin/bddsmith {MAIN_JOB}", prefix)


def assert_prints_the_sample(program, directory, sampled):
    var, low, high = json.loads(sampled)["nodes"][131]
    assert shell(program, directory).endswith(f"131 = x{var} ? {high} : {low}\n")


def test_cmake_builds_the_examples_and_leaves_the_source_alone(prefix, checkout):
    examples = prefix.parent / "build/c-examples"
    assert shell("./into_cudd", examples) == "Cudd_DagSize is 132\n"
    assert shell("./benchmark 10 1 8", examples).count("\n") == 4
    assert "OK, passed 100 tests" in shell("RC_PARAMS=seed=1 ./cudd_property 2>&1", examples)
    for package in ("cudd", "cudd_zdd", "sylvan", "buddy"):
        command = f"{prefix}/bin/bddsmith test --cases 20 --ops and -- ./{package}_driver 2>&1"
        assert "20 cases passed" in shell(command, examples)
    assert shell("git status --porcelain --ignored", checkout) == ""


def test_cmake_installs_man_pages_and_completions(prefix):
    assert "sample" in shell("man -M share/man bddsmith", prefix)
    assert "--sizes-evenly" in shell("man -M share/man bddsmith-sample", prefix)
    complete = "COMP_WORDS=(bddsmith count --lev); COMP_CWORD=2; _bddsmith bddsmith --lev count"
    script = f"source share/bash-completion/completions/bddsmith; {complete}; echo $COMPREPLY"
    assert shell(script, prefix) == "--level\n"
    for name in ("zsh/site-functions/_bddsmith", "fish/vendor_completions.d/bddsmith.fish"):
        assert "sizes-evenly" in (prefix / "share" / name).read_text()


@pytest.mark.parametrize("route", ["find_package", "subdirectory", "fetch_content"])
def test_cmake_consumers(route, checkout, prefix, sampled, tmp_path):
    settings = f"-DCHECKOUT={checkout} -DCMAKE_PREFIX_PATH={prefix} -DBDDSMITH_TARGET_DIR={TARGET}"
    shell(f"cmake -S {checkout}/tests/consumers/{route} -B . {settings}; cmake --build .", tmp_path)
    assert "libbddsmith.so.1" in shell("readelf -d with_bddsmith", tmp_path)
    assert "libbddsmith" not in shell("readelf -d with_static", tmp_path)
    for program in ("./with_bddsmith", "./with_static"):
        assert_prints_the_sample(program, tmp_path, sampled)


@pytest.mark.parametrize("setting", ["BUILD_DIR", "TARGET"])
def test_a_vendored_build_follows_cargos_settings(setting, checkout, prefix, sampled, tmp_path):
    value = {"BUILD_DIR": TARGET / "elsewhere", "TARGET": "$(rustc --print host-tuple)"}[setting]
    environment = f"export CARGO_BUILD_{setting}={value}"
    settings = f"-DCHECKOUT={checkout} -DBDDSMITH_TARGET_DIR={TARGET}/{setting}"
    shell(
        f"{environment}; cmake -S {checkout}/tests/consumers/subdirectory -B . {settings}; cmake --build .",
        tmp_path,
    )
    for program in ("./with_bddsmith", "./with_static"):
        assert_prints_the_sample(program, tmp_path, sampled)


def test_a_cross_build_never_builds_for_the_host(checkout, tmp_path):
    script = f"! cmake -S {checkout} -B . -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 2>&1"
    assert "BDDSMITH_RUST_TARGET" in shell(script, tmp_path)


def test_the_library_of_a_dependent_crate_does_not_get_our_soname(checkout, tmp_path):
    shell(f"cargo init -q --lib --name user; cargo add -q --path {checkout} --no-default-features", tmp_path)
    with (tmp_path / "Cargo.toml").open("a") as manifest:
        manifest.write('[lib]\ncrate-type = ["cdylib"]\n')
    shell(f"cp {checkout}/Cargo.lock .; cargo build -q --release", tmp_path)
    assert "SONAME" not in shell(f"readelf -d {TARGET}/release/libuser.so", tmp_path)


def pkg_config(prefix, flags=""):
    return f"$(PKG_CONFIG_PATH=$(dirname $(find {prefix} -name bddsmith.pc)) pkg-config {flags} bddsmith)"


def shared_flags(prefix):
    return f"{pkg_config(prefix, '--cflags --libs')} -Wl,-rpath,{pkg_config(prefix, '--variable=libdir')}"


def test_pkg_config_links_the_readme_program_shared_and_fully_static(prefix, sampled, tmp_path):
    assert example("README.md", "c") == [(ROOT / "c-examples/sample.c").read_text()]
    for flags in (shared_flags(prefix), f"-static {pkg_config(prefix, '--static --cflags --libs')}"):
        shell(f"cc {ROOT}/c-examples/sample.c {flags}", tmp_path)
        assert_prints_the_sample("./a.out", tmp_path, sampled)


@pytest.mark.parametrize(
    "unpack", ["tar xf {}/*.tar.gz --strip-components=1", "dpkg -x {}/*.deb .; mv usr/* ."]
)
def test_a_package_of_cpack_serves_without_rust(unpack, checkout, prefix, sampled, tmp_path):
    build = prefix.parent / "build"
    if not list(build.glob("*.deb")):
        shell("cpack", build)
    assert "libc6" in shell("dpkg -f *.deb Depends", build)
    shell(unpack.format(build), tmp_path)
    tools = tmp_path / "tools"
    tools.mkdir()
    for tool in ("cc", "as", "ld", "make", "cmake", "pkg-config", "find", "dirname"):
        (tools / tool).symlink_to(shutil.which(tool))
    without_rust = f"export PATH={tools} HOME={tmp_path}; unset CARGO_HOME"
    shell(f"{without_rust}; cc {ROOT}/c-examples/sample.c {shared_flags(tmp_path)}", tmp_path)
    consumer = f"{checkout}/tests/consumers/find_package -DCHECKOUT={checkout} -DCMAKE_PREFIX_PATH={tmp_path}"
    shell(f"{without_rust}; cmake -S {consumer} -B built; cmake --build built", tmp_path)
    for program in ("./a.out", "built/with_bddsmith", "built/with_static"):
        assert_prints_the_sample(f"{without_rust}; {program}", tmp_path, sampled)
    assert shell(f"bin/bddsmith {MAIN_JOB}", tmp_path) == sampled


def test_the_c_and_cpp_programs_in_the_docs_print_what_they_say(prefix, tmp_path):
    packages = (ROOT / "target/test-env/libpackages.so").resolve()
    programs = [
        ("cc", "c", code)
        for page in ("docs/c.md", "docs/packages.md", "docs/twins.md")
        for code in example(page, "c")
    ]
    for page in ("docs/c.md", "docs/property-tests.md"):
        programs += [("c++ -std=c++17", "cpp", code) for code in example(page, "cpp")]
    assert len(programs) >= 5
    for compiler, extension, code in programs:
        (tmp_path / f"main.{extension}").write_text(code)
        library = "-lbdd" if "buddy.h" in code else f"{packages} -Wl,-rpath,{packages.parent}"
        library += " -lrapidcheck" * ("rapidcheck" in code)
        shell(
            f"{compiler} -Wall -Wextra -Werror main.{extension} -I{ROOT}/tests/c/prototypes {library} {shared_flags(prefix)}",
            tmp_path,
        )
        assert shell("./a.out", tmp_path).strip() == re.search(r"prints (.*?)( \*/)?$", code, re.MULTILINE)[1]


def test_the_tutorial_prints_what_it_says(prefix, tmp_path):
    page, libraries = (ROOT / "docs/tutorial.md").read_text(), next(prefix.rglob("libbddsmith.a")).parent
    for name, code in re.findall(r"as\s`(\w+\.c)`:\n\n```c\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).write_text(code)
    lines = "".join(example("docs/tutorial.md", "console")).splitlines()
    commands = [line[2:] for line in lines if line.startswith("$ ")]
    installed = (
        f"export PATH={prefix}/bin:$PATH PKG_CONFIG_PATH={libraries}/pkgconfig LD_LIBRARY_PATH={libraries}"
    )
    printed = shell("\n".join(["set +e; exec 2>&1", installed, *commands]), tmp_path)
    assert len(commands) >= 7 and printed.splitlines() == [
        line for line in lines if not line.startswith("$ ")
    ]


def test_cargo_install_from_git(checkout, sampled, tmp_path):
    shell(f"cargo install --locked --git file://{checkout} bddsmith --root . --target-dir {TARGET}", tmp_path)
    assert shell(f"bin/bddsmith {MAIN_JOB}", tmp_path) == sampled


def test_the_packaged_crate(checkout, sampled, tmp_path):
    shell("cargo package --locked --no-verify", checkout)
    shell(
        f"tar xf $(ls -t {TARGET}/package/bddsmith-*.crate | head -1) --touch --strip-components=1", tmp_path
    )
    assert shell(f"cargo run --locked --release -- {MAIN_JOB}", tmp_path) == sampled


def test_library_users_build_none_of_the_commands_dependencies():
    crates = shell(
        "cargo tree --locked --no-default-features --edges normal --prefix none --format '{p} {l}'", ROOT
    )
    assert not re.search(r"^(clap|indicatif|plotters) ", crates, re.MULTILINE)
    assert "num-bigint" in crates


def test_nothing_that_ships_needs_the_gpl():
    licences = shell(
        "cargo tree --locked --all-features --edges normal,build --prefix none --format '{l}'", ROOT
    )
    assert all("GPL" not in licence or "MIT OR" in licence for licence in licences.splitlines())


def test_pip_install_from_git(checkout, sampled, tmp_path):
    shell(f"{sys.executable} -m venv fresh; fresh/bin/pip install -q git+file://{checkout}", tmp_path)
    program = "import bddsmith; print(bddsmith.Context(9).sample(132, seed=7).to_bytes().decode(), end='')"
    assert shell(f'fresh/bin/python -c "{program}"', tmp_path) == sampled
