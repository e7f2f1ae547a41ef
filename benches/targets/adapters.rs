//! Builds and runs `benches/adapters.c`, with the packages of `scripts/setup`.

use std::path::Path;
use std::process::Command;

pub fn against_loops() {
    let (root, directory) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let (library, program) =
        (std::env::current_exe().unwrap().with_file_name("libbddsmith.a"), directory.path().join("adapters"));
    let wheel = root.join("target/test-env/libpackages.so").canonicalize().expect("run scripts/setup");
    let of_wheel = [wheel.display().to_string(), format!("-Wl,-rpath,{}", wheel.parent().unwrap().display())];
    for (package, flags) in [("CUDD", &of_wheel[..]), ("SYLVAN", &of_wheel), ("BUDDY", &["-lbdd".into()])] {
        let mut build = Command::new("cc");
        build.current_dir(root).args([
            "-O2",
            "-Wall",
            "-Wextra",
            "-Werror",
            "-Iinclude",
            "-Itests/c/prototypes",
            "benches/adapters.c",
        ]);
        build
            .arg(format!("-D{package}"))
            .arg(&library)
            .args(flags)
            .args(["-lpthread", "-ldl", "-lm", "-o"])
            .arg(&program);
        println!("  {package}");
        assert!(build.status().unwrap().success() && Command::new(&program).status().unwrap().success());
    }
}
