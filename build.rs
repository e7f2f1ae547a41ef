//! Gives the shared library its versioned name.

use std::env;
use std::path::Path;

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    let major = env!("CARGO_PKG_VERSION_MAJOR");
    // `rustc-cdylib-link-arg` would also reach the libraries of crates that depend on this one.
    match env::var("CARGO_CFG_TARGET_OS").unwrap_or_default().as_str() {
        "macos" => {
            println!("cargo:rustc-link-arg=-Wl,-install_name,@rpath/libbddsmith.{major}.dylib");
            link_beside_library("libbddsmith.dylib", &format!("libbddsmith.{major}.dylib"));
        }
        "linux" | "freebsd" | "netbsd" | "openbsd" => {
            println!("cargo:rustc-link-arg=-Wl,-soname,libbddsmith.so.{major}");
            link_beside_library("libbddsmith.so", &format!("libbddsmith.so.{major}"));
        }
        _ => {}
    }
}

/// Lets a program that was linked straight from Cargo's target directory find the versioned name.
/// An installed library does not need this, so a failure is no error.
fn link_beside_library(library: &str, versioned: &str) {
    let out_dir = env::var_os("OUT_DIR").unwrap_or_default();
    #[cfg(unix)]
    if let Some(profile_dir) = Path::new(&out_dir).ancestors().nth(3) {
        _ = std::os::unix::fs::symlink(library, profile_dir.join(versioned));
    }
}
