//! The yardstick: how long BuDDy takes to build diagrams from their arrays.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};

use bddsmith::Diagram;
use libloading::{Library, library_filename};

use crate::measure::seconds;

/// With a table that is large enough from the start, so that BuDDy never collects or grows.
pub fn build_seconds(diagrams: &[Diagram]) -> f64 {
    let nodes = diagrams.iter().map(Diagram::size).sum::<usize>() as c_int;
    // SAFETY: these are the prototypes of `bdd.h`, called in the order that BuDDy prescribes.
    unsafe {
        let library = Library::new(library_filename("bdd")).expect("BuDDy is missing: run scripts/setup");
        let function = |name: &str| *library.get::<*const c_void>(name.as_bytes()).unwrap();
        let unary =
            |name| std::mem::transmute::<*const c_void, extern "C" fn(c_int) -> c_int>(function(name));
        let (variable, keep) = (unary("bdd_ithvar"), unary("bdd_addref"));
        let ite = library.get::<extern "C" fn(c_int, c_int, c_int) -> c_int>(b"bdd_ite").unwrap();
        library.get::<extern "C" fn(c_int, c_int) -> c_int>(b"bdd_init").unwrap()(
            nodes + nodes / 4 + 1000,
            10_000,
        );
        unary("bdd_setvarnum")(diagrams[0].vars() as c_int);
        let mut built = vec![0, 1];
        let time = seconds(|| {
            for diagram in diagrams {
                built.truncate(2);
                for node in &diagram.nodes()[2..] {
                    built.push(keep(ite(
                        variable(node.var as c_int),
                        built[node.high.index()],
                        built[node.low.index()],
                    )));
                }
            }
        });
        assert_eq!(unary("bdd_nodecount")(built[built.len() - 1]) as usize, built.len() - 2);
        library.get::<extern "C" fn()>(b"bdd_done").unwrap()();
        time
    }
}
