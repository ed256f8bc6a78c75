//! `launcher REPORT COMMAND…` runs a command, and writes to a file how it ended and what it took.
//!
//! Linux starts a process's peak of memory at that of its parent. This parent is far smaller than
//! Python, so the peak is the command's own.

use std::ffi::{c_int, c_long};
use std::process::{Command, ExitCode};
use std::time::Instant;
use std::{env, fs, io};

const RUSAGE_CHILDREN: c_int = -1;

/// `struct rusage`, whose times are seconds and microseconds.
#[derive(Default)]
#[repr(C)]
struct Usage {
    times: [[c_long; 2]; 2],
    peak_kibibytes: c_long,
    others: [c_long; 13],
}

unsafe extern "C" {
    safe fn getrusage(who: c_int, usage: &mut Usage) -> c_int;
}

fn main() -> ExitCode {
    launch()
        .inspect_err(|cause| eprintln!("{cause}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn launch() -> io::Result<()> {
    let words: Vec<_> = env::args_os().collect();
    let started = Instant::now();
    let status = Command::new(&words[2]).args(&words[3..]).status()?;
    let elapsed = started.elapsed().as_secs_f64();
    let mut usage = Usage::default();
    if getrusage(RUSAGE_CHILDREN, &mut usage) != 0 {
        return Err(io::Error::last_os_error());
    }
    let cpu: f64 =
        usage.times.iter().map(|&[whole, micro]| whole as f64 + micro as f64 / 1e6).sum();
    let code = status.code().unwrap_or(-1);
    fs::write(&words[1], format!("{code} {cpu} {elapsed} {}", usage.peak_kibibytes))
}
