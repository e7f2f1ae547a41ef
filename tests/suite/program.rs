//! Builds C and C++ programs against the libraries, and runs them.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::common::{Ran, run, shell};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[derive(Clone, Copy)]
pub enum Link {
    Shared,
    Static,
    /// As a driver is.
    Without,
}

pub struct Program(TempDir);

impl Program {
    /// `inputs` are sources, flags and libraries.
    pub fn build(inputs: &str, link: Link) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let is_cpp = inputs.contains(".cpp");
        let host = run(Command::new("rustc").args(["--print", "host-tuple"])).ok();
        let mut build = cc::Build::new();
        build.cargo_metadata(false).target(host.trim()).host(host.trim()).opt_level(1).cpp(is_cpp);
        let mut command = build
            .std(if is_cpp { "c++17" } else { "c11" })
            .warnings_into_errors(true)
            .get_compiler()
            .to_command();
        command.current_dir(ROOT).args(["-Wall", "-Wextra", "-Wpedantic"]).args(inputs.split_whitespace());
        command.args(["-Iinclude", "-Itests/c/prototypes", "-o"]).arg(directory.path().join("program"));
        match link {
            Link::Without => &mut command,
            Link::Static => command.arg(libraries().join("libbddsmith.a")),
            Link::Shared => {
                std::os::unix::fs::symlink(
                    libraries().join("libbddsmith.so"),
                    directory.path().join("libbddsmith.so.1"),
                )
                .unwrap();
                command.arg(libraries().join("libbddsmith.so")).arg("-Wl,-rpath,$ORIGIN")
            }
        };
        run(command.args(["-lpthread", "-ldl", "-lm"])).ok();
        Self(directory)
    }

    pub fn path(&self) -> String {
        self.0.path().join("program").display().to_string()
    }

    pub fn run(&self, before: &str, args: &str) -> Ran {
        shell(&format!("unset LD_LIBRARY_PATH; {before} {} {args}", self.path()))
    }

    pub fn under_valgrind(&self) -> String {
        self.run(
            &format!(
                "valgrind -q --error-exitcode=9 --leak-check=full --suppressions={ROOT}/tests/c/valgrind.supp"
            ),
            "",
        )
        .ok()
    }
}

/// Cargo builds them beside this test.
pub fn libraries() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

pub fn cudd_and_sylvan() -> String {
    let library =
        Path::new(ROOT).join("target/test-env/libpackages.so").canonicalize().expect("run scripts/setup");
    format!("{} -Wl,-rpath,{}", library.display(), library.parent().unwrap().display())
}
