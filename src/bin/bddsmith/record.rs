//! The whole run of `bench` as one JSON object.

use std::ffi::OsString;

use serde_json::{Value, json};

use crate::harness::bench::{Results, Row};

/// That of the object. Later releases may add keys without changing it.
const FORMAT_VERSION: u32 = 1;

/// `commands` are in the order of the packages.
pub fn record(results: &Results, commands: &[&Vec<OsString>], seed: u64) -> Value {
    let driver = |(package, command): (usize, &&Vec<OsString>)| {
        let words: Vec<_> = command.iter().map(|word| word.to_string_lossy()).collect();
        let (command, greeting) =
            (shlex::try_join(words.iter().map(|word| &**word)).ok(), &results.greetings[package]);
        json!({"label": results.names[package], "command": command, "name": greeting.name, "version": greeting.version})
    };
    let row = |row: &Row| {
        json!({
            "package": results.names[row.package], "op": row.series.to_string(), "vars": row.vars, "size": row.size,
            "pair": row.pair, "result_size": row.result_size, "seconds": row.seconds,
            "processor_seconds": row.processor_seconds, "peak_bytes": row.peak_bytes, "is_held_up": row.is_held_up,
        })
    };
    json!({
        "format_version": FORMAT_VERSION,
        "version": env!("CARGO_PKG_VERSION"),
        "seed": seed,
        "machine": machine(),
        "drivers": commands.iter().enumerate().map(driver).collect::<Value>(),
        "rows": results.in_order().map(row).collect::<Value>(),
    })
}

/// What only Linux tells is null elsewhere.
fn machine() -> Value {
    let read = |path| std::fs::read_to_string(path).ok();
    let value_in = |path, key| {
        let text = read(path)?;
        Some(text.lines().find(|line| line.starts_with(key))?.split_once(':')?.1.trim().to_owned())
    };
    let kibibytes =
        value_in("/proc/meminfo", "MemTotal").and_then(|text| text.split(' ').next()?.parse::<u64>().ok());
    json!({
        "system": std::env::consts::OS,
        "kernel": read("/proc/sys/kernel/osrelease").map(|text| text.trim().to_owned()),
        "architecture": std::env::consts::ARCH,
        "processor": value_in("/proc/cpuinfo", "model name"),
        "processors": std::thread::available_parallelism().ok(),
        "memory_bytes": kibibytes.map(|kibibytes| kibibytes << 10),
    })
}
