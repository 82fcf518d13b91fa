//! Shared by the test targets.

use std::{env, io::Write, thread};

/// Says that a test cannot run here. In CI that is a failure.
pub fn skip(why: &str) {
    assert!(env::var_os("CI").is_none(), "{why}");
    // Not `eprintln!`, which the test runner hides.
    let _ = writeln!(std::io::stderr(), "skipped {}: {why}", thread::current().name().unwrap_or("a test"));
}
