//! Ctrl-C and SIGTERM: the first asks a search to stop, the next ends the process.
//!
//! SIGHUP is left as it was inherited, so that `nohup` works.

use super::progress;
use crate::runtime::Interrupt;
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use tempfile::NamedTempFile;

/// A signal that requests a stop.
struct StopSignal {
    /// The exit code that shells report for this signal.
    exit_code: i32,
    /// `timeout` and job schedulers signal both the process and its group. A signal within this
    /// time of the first is treated as a duplicate.
    debounce: Duration,
}

const CTRL_C: StopSignal = StopSignal { exit_code: 130, debounce: Duration::from_millis(50) };
/// Programs send it, not a user at a keyboard, so the debounce time can allow for a busy machine.
#[cfg(unix)]
const TERMINATE: StopSignal = StopSignal { exit_code: 143, debounce: Duration::from_secs(1) };

static FIRST_SIGNAL_TIME: OnceLock<Instant> = OnceLock::new();
static INTERRUPT: OnceLock<Interrupt> = OnceLock::new();
static IS_SEARCH_OVER: AtomicBool = AtomicBool::new(false);
/// The temporary files made so far, or `None` once the process is ending.
static TEMP_FILES: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

/// The interrupt that the first signal raises from now on, instead of exiting the process.
pub(super) fn interrupt() -> Interrupt {
    let interrupt = INTERRUPT.get_or_init(Interrupt::default).clone();
    install_once();
    interrupt
}

/// Makes a new signal exit the process again, since output can be long and has no partial result.
pub(super) fn mark_search_finished() {
    IS_SEARCH_OVER.store(true, Ordering::Relaxed);
}

/// Creates a temporary file, which is removed if it still exists when a signal ends the process.
pub(super) fn register_temp_file(
    create: impl FnOnce() -> io::Result<NamedTempFile>,
) -> io::Result<NamedTempFile> {
    install_once();
    // The lock prevents a signal from being handled between creation and registration.
    let mut temp_files = lock_temp_files();
    let temp_files = temp_files.as_mut().ok_or(io::ErrorKind::Interrupted)?;
    create().inspect(|temp_file| temp_files.push(temp_file.path().to_owned()))
}

/// Defers a terminating signal until `work` returns.
pub(super) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    install_once();
    let _guard = lock_temp_files();
    work()
}

/// Erases the progress line, and the temporary files of writers that will never finish.
pub(super) fn before_exit() {
    progress::hide();
    remove_temp_files(&mut lock_temp_files());
}

fn remove_temp_files(temp_files: &mut Option<Vec<PathBuf>>) {
    for temp_file in temp_files.take().into_iter().flatten() {
        // A finished file has been renamed, so most paths no longer exist.
        let _ = std::fs::remove_file(temp_file);
    }
}

fn lock_temp_files() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    TEMP_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn install_once() {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(|| {
        if let Err(error) = install() {
            log::warn!("Ctrl-C will end the run with no answer: {error}");
        }
    });
}

#[cfg(unix)]
fn install() -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let receive = move || {
        for signal in &mut signals {
            handle_signal(if signal == SIGTERM { TERMINATE } else { CTRL_C });
        }
    };
    std::thread::Builder::new().spawn(receive).map(drop)
}

#[cfg(not(unix))]
fn install() -> io::Result<()> {
    ctrlc::set_handler(|| handle_signal(CTRL_C)).map_err(io::Error::other)
}

fn handle_signal(signal: StopSignal) {
    let can_interrupt =
        !IS_SEARCH_OVER.load(Ordering::Relaxed) || FIRST_SIGNAL_TIME.get().is_some();
    match INTERRUPT.get().filter(|_| can_interrupt) {
        Some(interrupt)
            if FIRST_SIGNAL_TIME.get_or_init(Instant::now).elapsed() < signal.debounce =>
        {
            interrupt.raise()
        }
        _ => {
            progress::hide();
            // Held to the end, so that the main thread cannot exit with another code.
            let mut temp_files = lock_temp_files();
            remove_temp_files(&mut temp_files);
            std::process::exit(signal.exit_code);
        }
    }
}
