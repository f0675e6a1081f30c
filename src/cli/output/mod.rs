//! Output to stdout, or atomically to a file.

mod destination;
mod file;
mod overwrite;

pub(super) use overwrite::{PROOF_FILE_NAMES, reject_overwritten_inputs};

use super::progress;
use crate::runtime::error::{Error, Result};
use destination::Destination;
use file::{Content, write_buffered};
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::LazyLock;

/// Writes to `path` as the shell's `>` would, or to standard output if there is none or it is `-`.
///
/// A file changes only once all is written. A reader that closes its pipe is no error.
pub(super) fn write_to(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    write_content(path.unwrap_or(Path::new("-")), Box::new(write))
}

fn write_content(path: &Path, write: Content) -> Result<()> {
    let written = match Destination::from_path(path) {
        Destination::StandardOutput => return print_content(write).map(drop),
        Destination::StandardError => {
            progress::suspend(|| write_buffered(&mut io::stderr(), write))
        }
        Destination::Descriptor => File::options()
            .append(true)
            .open(path)
            .and_then(|mut open| write_buffered(&mut open, write)),
        Destination::Special => {
            File::create(path).and_then(|mut device| write_buffered(&mut device, write))
        }
        Destination::File(path) => file::write_atomically(&path, write),
    };
    interpret_write_result(written, &path.to_string_lossy()).map(drop)
}

/// Whether [`write_to`] takes `path` for standard output.
pub(super) fn is_standard_output(path: Option<&Path>) -> bool {
    path.is_none_or(|path| matches!(Destination::from_path(path), Destination::StandardOutput))
}

/// Writes to standard output. Returns `Break` if the reader has closed the pipe.
pub(super) fn print(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<ControlFlow<()>> {
    print_content(Box::new(write))
}

fn print_content(write: Content) -> Result<ControlFlow<()>> {
    static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
    let print = || write_buffered(&mut io::stdout().lock(), write);
    interpret_write_result(
        if *IS_TERMINAL { progress::suspend(print) } else { print() },
        "standard output",
    )
}

fn interpret_write_result(written: io::Result<()>, destination: &str) -> Result<ControlFlow<()>> {
    let Err(error) = written else { return Ok(ControlFlow::Continue(())) };
    let hint = match error.kind() {
        ErrorKind::BrokenPipe => return Ok(ControlFlow::Break(())),
        ErrorKind::InvalidData => {
            return Err(error.downcast().unwrap_or_else(|error| Error::input(error.to_string())));
        }
        ErrorKind::NotFound => "; create its directory first",
        ErrorKind::IsADirectory => "; name a file",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "; free some space or write elsewhere",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => "; write elsewhere",
        _ => "",
    };
    Err(Error::input(format!("cannot write {destination}: {error}{hint}")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("out");
        write_to(Some(&path), |w| w.write_all(b"old")).unwrap();
        let failed = write_to(Some(&path), |w| {
            w.write_all(&[0; 1 << 20])?;
            Err(ErrorKind::StorageFull.into())
        });
        assert!(failed.unwrap_err().to_string().contains("free some space"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link_and_a_private_file_stays_private() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let directory = tempfile::tempdir().unwrap();
        let (file, link) = (directory.path().join("file"), directory.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
        symlink(&file, &link).unwrap();
        write_to(Some(&link), |w| w.write_all(b"new")).unwrap();
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
    }
}
