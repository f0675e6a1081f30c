//! `bnpg._native`: the library, as the Python package calls it.
//!
//! Requests and results cross as JSON, which the package checks and decodes. Whatever can take long
//! is a [`Job`](job::Job) on a thread of its own, which never touches the interpreter.

mod buffer;
mod channel;
mod error;
mod frontier;
mod game;
mod generators;
mod job;
mod keywords;
mod logging;
mod questions;
mod readers;
mod request;
mod split;
mod writers;

use pyo3::prelude::*;
use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

/// Runs the `bnpg` command with `arguments`, its name first, and gives its exit code.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let code = py.detach(|| bnpg::cli::run(arguments));
    // Only a Rust program flushes as it ends. The command has reported its own failures to write.
    let _ = std::io::stdout().flush();
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(1)
}

/// The memory limit in bytes of a call that gives none.
#[pyfunction]
fn default_memory_limit() -> u64 {
    bnpg::default_memory_limit()
}

/// The value for glibc's `M_ARENA_MAX`, if the process's address space is limited.
#[pyfunction]
fn max_malloc_arena_count() -> Option<u64> {
    bnpg::max_malloc_arena_count()
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        default_memory_limit,
        game::{Game, Network, is_family},
        generators::{generate_network, generate_payoffs, generate_weights, reduce},
        job::Job,
        logging::set_log_level,
        main, max_malloc_arena_count,
        questions::{ask, classify, prove},
        readers::{
            has_named_source, payoff_of, read, read_attributes, read_graph, read_players,
            read_table,
        },
        split::{Best, Cases, split},
        writers::{write, write_network},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
