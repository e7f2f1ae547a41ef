//! The C boundary. `cbindgen` makes `include/bddsmith.h` from these modules, comments and all, and
//! `sections.txt` has its order.
//!
//! The rules for pointers, which every `unsafe` block here relies on, are stated once, at the top
//! of the header (`cbindgen.toml`).

// Only C uses the constants, and the names are those of C.
#![allow(dead_code, non_camel_case_types, clippy::missing_safety_doc)]

mod context;
mod diagram;
mod diagrams;
mod files;
mod graph;
mod graph_labels;
mod graph_sources;
mod library;
mod listing;
mod options;
mod pointers;
mod shrinking;
mod status;
mod sylvan;
