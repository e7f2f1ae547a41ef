//! Gives the shared library its versioned name.

use std::env;
use std::path::Path;

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    let major = env!("CARGO_PKG_VERSION_MAJOR");
    // Cargo hands these arguments on to the shared libraries of crates that depend on this one.
    if option_env!("CARGO_PRIMARY_PACKAGE").is_none() {
        return;
    }
    match env::var("CARGO_CFG_TARGET_OS").unwrap_or_default().as_str() {
        "macos" => {
            println!("cargo:rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libbddsmith.{major}.dylib");
            link_beside_library("libbddsmith.dylib", &format!("libbddsmith.{major}.dylib"));
        }
        "linux" | "freebsd" | "netbsd" | "openbsd" => {
            println!("cargo:rustc-cdylib-link-arg=-Wl,-soname,libbddsmith.so.{major}");
            link_beside_library("libbddsmith.so", &format!("libbddsmith.so.{major}"));
        }
        _ => {}
    }
}

/// Lets a program that was linked straight from Cargo's target directory find the versioned name.
/// Cargo does not say where that is, so this holds only for its default layout. CMake makes its own link.
fn link_beside_library(library: &str, versioned: &str) {
    let out_dir = env::var_os("OUT_DIR").unwrap_or_default();
    #[cfg(unix)]
    if let Some(profile_dir) = Path::new(&out_dir).ancestors().nth(3) {
        _ = std::os::unix::fs::symlink(library, profile_dir.join(versioned));
    }
}
