//! Spells the options that messages name as command-line flags.

use crate::io::read::Summary;
use crate::runtime::error::Error;
use crate::runtime::message::{Argument, Setting, Value};

/// The command's spelling, such as `--input-format edges`.
pub(super) fn spell_flags(arguments: &[Argument]) -> String {
    let spell = |Argument { setting, value }: &Argument| {
        let flag = format!("--{}", setting.name().replace('_', "-"));
        match (setting, value) {
            (Setting::AmongEquilibria, _) => "--among psne".into(),
            (Setting::AmongOptima, _) => "--among usw".into(),
            (Setting::AtLeast | Setting::AtMost, None) => format!("{flag} Q"),
            (Setting::Format, Some(Value::Text(name))) if name == "graphml" => {
                "`bnpg convert --format graphml`".into()
            }
            (Setting::Json, _) => "`bnpg solve --json`".into(),
            (_, None) => flag,
            (_, Some(Value::Boolean(true))) => format!("{flag} yes"),
            (_, Some(Value::Boolean(false))) => format!("{flag} no"),
            (_, Some(value)) => format!("{flag} {value}"),
        }
    };
    Vec::from_iter(arguments.iter().map(spell)).join(" ")
}

/// The message of `error`, with flags.
pub(super) fn format_error(error: &Error) -> String {
    error.spell_options(&spell_flags).to_string()
}

/// Spells the options in the notes of an input as flags.
pub(super) fn spell_notes<T>((input, mut summary): (T, Summary)) -> (T, Summary) {
    summary.notes = summary.notes.spell_options(&spell_flags);
    (input, summary)
}
