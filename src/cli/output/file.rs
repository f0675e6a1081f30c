//! Atomic writes: a regular file keeps its old content until the new content is complete.

use super::destination::parent_directory;
use crate::cli::signal;
use std::fs::{File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::Path;
use tempfile::NamedTempFile;

/// A function that writes the output. It is boxed so that the code below is compiled once.
pub(super) type Content<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

pub(super) fn write_buffered(sink: &mut dyn Write, write: Content) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    write(&mut sink)?;
    sink.flush()
}

/// Writes a temporary file and renames it to `path`. If renaming is not allowed, or would change
/// more than the content, it is copied into the old file.
pub(super) fn write_atomically(path: &Path, write: Content) -> io::Result<()> {
    // As for the shell, the file's own permissions decide, and not those of its directory.
    let old = match File::options().write(true).open(path) {
        Ok(old) => old,
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let temp_file = create_sibling_temp_file(path)?;
            write_buffered(&mut temp_file.as_file(), write)?;
            return temp_file.persist(path).map(drop).map_err(|failure| failure.error);
        }
        Err(error) => return Err(error),
    };
    let metadata = old.metadata()?;
    match create_sibling_temp_file(path) {
        Ok(temp_file) => {
            let can_replace = copy_permissions(temp_file.as_file(), &metadata).is_ok()
                && !has_hard_links(&metadata);
            write_buffered(&mut temp_file.as_file(), write)?;
            match can_replace {
                // A file that is mounted by itself, as in a container, cannot be renamed over.
                true => temp_file
                    .persist(path)
                    .map(drop)
                    .or_else(|failure| copy_content(failure.file.as_file(), &old)),
                false => copy_content(temp_file.as_file(), &old),
            }
        }
        Err(_) => {
            let temp_file = tempfile::tempfile()?;
            write_buffered(&mut &temp_file, write)?;
            copy_content(&temp_file, &old)
        }
    }
}

fn create_sibling_temp_file(path: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    signal::register_temp_file(|| {
        builder.prefix(".bnpg-").make_in(parent_directory(path), |name| File::create_new(name))
    })
}

/// Gives `temp_file` the permissions and the owner of the file that it is to replace.
fn copy_permissions(temp_file: &File, old: &Metadata) -> io::Result<()> {
    temp_file.set_permissions(old.permissions())?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        fchown(temp_file, Some(old.uid()), Some(old.gid()))?;
    }
    Ok(())
}

#[cfg(unix)]
fn has_hard_links(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_hard_links(_: &Metadata) -> bool {
    false
}

fn copy_content(mut temp_file: &File, mut old: &File) -> io::Result<()> {
    temp_file.rewind()?;
    signal::uninterrupted(|| {
        old.set_len(0)?;
        io::copy(&mut temp_file, &mut old).map(drop)
    })
}
