//! Which of the relations in a Pajek network, such as likes and dislikes, is read.

use crate::io::read::settings::Settings;
use crate::io::read::summary::Notes;
use crate::io::read::text::messages::{ambiguity_error, hint};
use crate::runtime::error::{Result, quoted};
use crate::runtime::message::Setting;
use std::collections::{BTreeMap, BTreeSet};

/// The relation of the edges that name none.
pub const DEFAULT_RELATION: usize = 0;
/// The value of the option that merges all relations.
const ALL: &str = "all";

pub struct Relations<'a> {
    chosen: Option<&'a str>,
    names: BTreeMap<usize, String>,
    /// The relations that have at least one line.
    used: BTreeSet<usize>,
}

impl<'a> Relations<'a> {
    pub fn new(settings: &'a Settings) -> Self {
        Self { chosen: settings.relation.as_deref(), names: BTreeMap::new(), used: BTreeSet::new() }
    }

    /// The relation of a section whose heading goes on with `words`, as in `*Arcs :2 "dislikes"`.
    pub fn declare(&mut self, words: &[&str]) -> usize {
        let heading = words.join(" ");
        let Some(heading) = heading.strip_prefix(':').map(str::trim) else {
            return DEFAULT_RELATION;
        };
        let (number, name) = heading.split_once(' ').unwrap_or((heading, ""));
        let number = number.parse().unwrap_or(DEFAULT_RELATION);
        self.names.extend((!name.is_empty()).then(|| (number, name.into())));
        number
    }

    /// Records a line of `relation`, and returns whether it is to be read.
    pub fn select(&mut self, relation: usize) -> bool {
        self.used.insert(relation);
        self.is_chosen(relation)
    }

    fn is_chosen(&self, relation: usize) -> bool {
        self.chosen.is_none_or(|chosen| {
            chosen == ALL
                || chosen.parse() == Ok(relation)
                || self.names.get(&relation).is_some_and(|name| name == chosen)
        })
    }

    /// Rejects several relations, unless one is chosen or all are.
    pub fn finish(&self, notes: &mut Notes) -> Result<()> {
        let (count, mut known) = (self.used.len(), self.used.iter().chain(self.names.keys()));
        let cause = match self.chosen {
            None if count > 1 => format!("the network has {count} relations"),
            Some(chosen) if count > 0 && !known.any(|&relation| self.is_chosen(relation)) => {
                format!("there is no relation {}", quoted(chosen))
            }
            None => return Ok(()),
            Some(chosen) => {
                let text = format!("read {} of {count} relations", quoted(chosen));
                notes.add("relations", count, text);
                return Ok(());
            }
        };
        let hints = self.used.iter().map(|relation| {
            let name = self.names.get(relation);
            let name = name.map_or(format!("relation {relation}"), |name| quoted(name));
            hint(Setting::Relation.with_number(relation), format_args!("you mean {name}"))
        });
        let merged = hint(Setting::Relation.with_text(ALL), "they are to be merged");
        Err(ambiguity_error(cause, hints.chain([merged])))
    }
}
