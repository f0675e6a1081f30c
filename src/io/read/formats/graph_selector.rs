//! Selects one network in a file that contains several.

use crate::io::read::settings::Settings;
use crate::io::read::text::messages::{ambiguity_error, hint};
use crate::runtime::error::{Result, quoted};
use crate::runtime::message::Setting;

pub struct GraphSelector<'a> {
    chosen: Option<&'a str>,
    /// The names of the networks seen so far; empty for an unnamed one.
    names: Vec<String>,
    is_found: bool,
}

impl<'a> GraphSelector<'a> {
    pub fn new(settings: &'a Settings) -> Self {
        Self { chosen: settings.graph.as_deref(), names: Vec::new(), is_found: false }
    }

    /// Registers the next network under `name`, and returns whether it is the selected one.
    pub fn select_next(&mut self, name: &str) -> bool {
        self.names.push(name.into());
        let is_match = |chosen: &str| {
            chosen.parse().map_or(chosen == name, |number: usize| number == self.names.len())
        };
        let select_next = !self.is_found && self.chosen.is_none_or(is_match);
        self.is_found |= select_next;
        select_next
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// Rejects a file with several networks unless one is selected. `noun` is the format's term for
    /// a network.
    pub fn finish(&self, noun: &str) -> Result<()> {
        let message = match self.chosen {
            None if self.names.len() > 1 => format!("a second {noun} follows the first"),
            Some(chosen) if !self.is_found => format!("there is no {noun} {}", quoted(chosen)),
            _ => return Ok(()),
        };
        let hints = self.names.iter().zip(1..).map(|(name, number): (_, usize)| {
            let name = if name.is_empty() { format!("{noun} {number}") } else { quoted(name) };
            hint(Setting::Graph.with_number(&number), format_args!("you mean {name}"))
        });
        Err(ambiguity_error(format!("{message}, of {} in all", self.names.len()), hints))
    }
}
