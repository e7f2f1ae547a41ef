//! A look into Sylvan's table of nodes, for its adapter.
//!
//! It takes two symbols that `sylvan.h` does not declare. One is called `nodes`, as arrays in many programs are, so no
//! header may name it. Here it is out of the reach of a program's own static names.

use libc::{c_int, c_void, size_t};

/// A smaller table is counted as quickly.
const LEAST_BUCKETS: usize = 1 << 16;

/// So many buckets are looked at, and so many must be free. Each test passes a table with under 3/64 free less than once
/// in 10^7 times.
const TESTS: [(u64, usize); 2] = [(64, 16), (4096, 300)];

/// Each is null unless the process has Sylvan.
#[repr(C)]
#[derive(Clone, Copy)]
struct Symbols {
    table: *const *mut c_void,
    is_taken: Option<unsafe extern "C" fn(*mut c_void, u64) -> c_int>,
}

// Weak references also find a static Sylvan, which `dlsym` does not. Stable Rust has them only in assembly.
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
std::arch::global_asm!(
    ".weak nodes",
    ".weak llmsset_is_marked",
    ".pushsection .data.rel.ro.bddsmith_sylvan_symbols, \"aw\"",
    ".globl bddsmith_sylvan_symbols",
    ".hidden bddsmith_sylvan_symbols",
    ".balign 8",
    "bddsmith_sylvan_symbols: .quad nodes, llmsset_is_marked",
    ".popsection",
);

#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
fn symbols() -> Symbols {
    unsafe extern "C" {
        static bddsmith_sylvan_symbols: Symbols;
    }
    // SAFETY: the assembly above defines it as two addresses, which never change.
    unsafe { bddsmith_sylvan_symbols }
}

#[cfg(not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))))]
fn symbols() -> Symbols {
    #[cfg(unix)]
    // SAFETY: both names are C strings.
    let addresses = [c"nodes", c"llmsset_is_marked"]
        .map(|name| unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) });
    #[cfg(not(unix))]
    let addresses = [std::ptr::null_mut::<c_void>(); 2];
    // SAFETY: each address is null, or that of a symbol of Sylvan with the field's type.
    unsafe { std::mem::transmute::<[*mut c_void; 2], Symbols>(addresses) }
}

/// For bddsmith/sylvan.h alone: whether a look at a few of the `buckets` of a running Sylvan's table shows that
/// 3/64 of them are free. It says no where it cannot look.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_sylvan_is_roomy_(buckets: size_t) -> bool {
    let Symbols { table, is_taken } = symbols();
    let Some(is_taken) = is_taken.filter(|_| !table.is_null() && buckets >= LEAST_BUCKETS) else {
        return false;
    };
    let is_free = |step: &u64| {
        // Steps of the golden ratio spread evenly over any pattern of regions.
        let bucket = (u128::from(step.wrapping_mul(0x9e37_79b9_7f4a_7c15)) * buckets as u128) >> u64::BITS;
        // SAFETY: the caller vouches that Sylvan runs, with more buckets than this number.
        unsafe { is_taken(*table, bucket as u64) == 0 }
    };
    TESTS.into_iter().any(|(looks, must_be_free)| (1..=looks).filter(is_free).nth(must_be_free - 1).is_some())
}
