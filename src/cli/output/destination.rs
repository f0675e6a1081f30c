//! Classifies an output path.

use std::fs;
use std::path::{Path, PathBuf};

/// Linux's limit on symbolic links. Beyond it, opening the path reports the loop.
const MAX_LINKS: usize = 40;

pub(super) enum Destination {
    StandardOutput,
    StandardError,
    /// Another open descriptor, as in `/dev/fd/3`. What is already written to it must stay.
    Descriptor,
    /// A device or a named pipe, which must be written to and not replaced; or a directory.
    Special,
    /// An ordinary file at the end of any symbolic links. It need not exist yet.
    File(PathBuf),
}

impl Destination {
    pub fn from_path(path: &Path) -> Self {
        if path == Path::new("-") {
            return Self::StandardOutput;
        }
        let is_special = fs::metadata(path).is_ok_and(|found| !found.is_file());
        // One link at a time, since a descriptor looks like a link to the file that it has open.
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            if let Some(descriptor) = Self::descriptor(&path) {
                return descriptor;
            }
            match fs::read_link(&path) {
                Ok(target) => path = parent_directory(&path).join(target),
                Err(_) if is_special || has_trailing_separator(&path) => break,
                Err(_) => return Self::File(path),
            }
        }
        Self::Special
    }

    fn descriptor(path: &Path) -> Option<Self> {
        let directory = fs::canonicalize(parent_directory(path)).ok()?;
        let is_ours = |own| fs::canonicalize(own).is_ok_and(|own| own == directory);
        let is_descriptor =
            ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].into_iter().any(is_ours);
        match path.file_name()?.to_str()? {
            _ if !is_descriptor => None,
            "1" => Some(Self::StandardOutput),
            "2" => Some(Self::StandardError),
            _ => Some(Self::Descriptor),
        }
    }
}

/// The directory that holds `path`.
pub(super) fn parent_directory(path: &Path) -> &Path {
    path.parent().filter(|directory| !directory.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn has_trailing_separator(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}
