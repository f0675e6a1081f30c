//! Rejects a command line on which an output file is also an input.

use super::destination::Destination;
use crate::runtime::error::{Error, Result};
use clap::ArgMatches;
use same_file::Handle;
use std::path::{Path, PathBuf};

/// The files that `--proof` writes into its directory.
pub(in crate::cli) const PROOF_FILE_NAMES: [&str; 2] = ["formula.cnf", "proof.drat"];
/// The ids of the arguments that name an output. Every other path argument names an input.
const OUTPUT_ARGUMENTS: [&str; 4] = ["output", "svg", "write_decomposition", PROOF_ARGUMENT];
/// This argument names a directory.
const PROOF_ARGUMENT: &str = "proof";

/// Compares files by identity, so links and other spellings of a path are detected too.
pub(in crate::cli) fn reject_overwritten_inputs(matches: &ArgMatches) -> Result<()> {
    let arguments = collect_path_arguments(matches);
    let (outputs, inputs): (Vec<_>, Vec<_>) =
        arguments.into_iter().partition(|(id, _)| OUTPUT_ARGUMENTS.contains(id));
    for (id, path) in outputs {
        let paths = match id {
            PROOF_ARGUMENT => PROOF_FILE_NAMES.map(|name| path.join(name)).to_vec(),
            _ => vec![path.clone()],
        };
        for path in
            paths.iter().filter(|path| matches!(Destination::from_path(path), Destination::File(_)))
        {
            let Some(output) = open_regular_file(path) else { continue };
            let is_output = |input: &&PathBuf| open_input(input).as_ref() == Some(&output);
            if let Some(input) = inputs.iter().map(|(_, input)| *input).find(is_output) {
                return Err(Error::input(format!(
                    "--{}: writing {} would overwrite the input {}; name another file",
                    id.replace('_', "-"),
                    path.display(),
                    input.display()
                )));
            }
        }
    }
    Ok(())
}

/// Each path on the command line with the id of its argument, subcommands included.
fn collect_path_arguments(matches: &ArgMatches) -> Vec<(&str, &PathBuf)> {
    let nested = matches.subcommand().map(|(_, matches)| collect_path_arguments(matches));
    let mut arguments = nested.unwrap_or_default();
    for id in matches.ids().map(clap::Id::as_str) {
        let paths = matches.try_get_many::<PathBuf>(id).ok().flatten().into_iter().flatten();
        arguments.extend(paths.map(|path| (id, path)));
    }
    arguments
}

fn open_input(path: &Path) -> Option<Handle> {
    if path == Path::new("-") { Handle::stdin().ok() } else { open_regular_file(path) }
}

/// Opening a named pipe would block, or disconnect its writer.
fn open_regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}
