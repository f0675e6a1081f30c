//! What was read from an input, and what was dropped or merged on the way.

use super::settings::Format;
use super::text::messages::format_count;
use crate::runtime::error::quoted;
use crate::runtime::message::{Message, MessagePart, Spelling, message};
use std::fmt::{self, Display};

/// What was read. It prints as one line, to be shown beside an answer.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The format, as named or recognised.
    pub format: Format,
    /// The worksheet, if the input is a workbook.
    pub sheet: Option<String>,
    /// The columns of a table that held the players, each by its name or else its number from 1.
    pub columns: Vec<String>,
    /// The column or edge attribute of the weights, if they were used.
    pub weight_column: Option<String>,
    /// The number of players in the network.
    pub players: usize,
    /// The number of its edges.
    pub edges: usize,
    /// Whether each counts in one direction only.
    pub directed: bool,
    /// Whether some have a weight other than 1.
    pub weighted: bool,
    /// What was dropped, merged or replaced.
    pub notes: Notes,
}

/// One kind of thing that was dropped, merged or replaced. None rests on a guess.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Note {
    /// A name for programs, such as `loops`. The manual's page on formats lists them.
    pub kind: &'static str,
    /// How many things it concerns.
    pub count: usize,
    /// A phrase for people, such as "dropped 2 loops".
    pub text: String,
    #[serde(skip)]
    message: Message,
}

/// The notes of one input. It dereferences to a slice.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Notes(Vec<Note>);

impl std::ops::Deref for Notes {
    type Target = [Note];

    fn deref(&self) -> &[Note] {
        &self.0
    }
}

impl Notes {
    /// These notes with their options in `spelling`, in place of the library's field names.
    pub fn spell_options(&self, spelling: Spelling) -> Self {
        let mut notes = Self::default();
        self.iter()
            .for_each(|note| notes.add(note.kind, note.count, note.message.render(spelling)));
        notes
    }

    /// Adds a note, unless `count` is 0.
    pub(super) fn add(&mut self, kind: &'static str, count: usize, text: impl MessagePart) {
        self.push(kind, count, &text);
    }

    /// Adds a note from a `template` like "dropped # loop(s)", unless `count` is 0.
    pub(super) fn add_count(&mut self, kind: &'static str, count: usize, template: &str) {
        self.add(kind, count, fill_count(template, count));
    }

    fn push(&mut self, kind: &'static str, count: usize, text: &dyn MessagePart) {
        if count > 0 {
            let message = Message::from_template("{}", &[text]);
            self.0.push(Note { kind, count, text: message.to_text(), message });
        }
    }
}

/// "dropped 2 loops" from the `template` "dropped # loop(s)".
pub(super) fn fill_count(template: &str, count: usize) -> String {
    let text = template.replacen('#', &count.to_string(), 1);
    text.replacen("(s)", if count == 1 { "" } else { "s" }, 1)
}

impl MessagePart for Summary {
    fn append_to(&self, message: &mut Message) {
        message.push(&Self { notes: Notes::default(), ..self.clone() }.to_string());
        self.notes.iter().for_each(|note| message.push(&message!("; {}", note.message)));
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show =
            |name: &String| name.parse::<usize>().map_or_else(|_| quoted(name), |_| name.clone());
        write!(f, "format {}", self.format)?;
        if let Some(sheet) = &self.sheet {
            write!(f, ", sheet {}", quoted(sheet))?;
        }
        if let [others @ .., last] = &self.columns.iter().map(show).collect::<Vec<_>>()[..] {
            write!(f, ", columns {} and {last}", others.join(", "))?;
        }
        if let Some(name) = &self.weight_column {
            let source = if self.columns.is_empty() { "attribute" } else { "column" };
            write!(f, ", weights in {source} {}", show(name))?;
        }
        let words = [(self.weighted, "weighted "), (self.directed, "directed "), (true, "edge")];
        let edge = &String::from_iter(words.iter().filter(|word| word.0).map(|word| word.1));
        let players = format_count(self.players, "player");
        write!(f, ": {players}, {}", format_count(self.edges, edge))?;
        self.notes.iter().try_for_each(|note| write!(f, "; {}", note.text))
    }
}
