//! The comments in an exported file: what it asks, and which variable is which player.

use super::signature::Signature;
use crate::game::question::{Problem, Question};
use crate::game::{Game, Number};
use crate::io::write::escape_control;
use std::io::{self, Write};

/// Comments are wrapped, as some readers take only 255 bytes a line and a character may take 4.
const MAX_COMMENT_CHARACTERS: usize = 56;

#[derive(Debug)]
pub(super) struct Legend<'a> {
    game: &'a Game,
    question: String,
    /// What the objective stands for.
    value: &'static str,
    pub signature: Signature,
}

impl<'a> Legend<'a> {
    pub fn new(game: &'a Game, question: &Question, threshold: Option<&Number>) -> Self {
        let filter = &question.filter;
        let mut words = vec![format!("--problem {}", question.problem)];
        words.extend(question.among_equilibria.then(|| "--among psne".into()));
        words.extend(question.among_optima.then(|| "--among usw".into()));
        words.extend(question.worst.then(|| "--worst".into()));
        words.extend(filter.nontrivial.then(|| "--nontrivial".into()));
        words.extend(filter.min_investors.map(|min| format!("--min-investors {min}")));
        words.extend(filter.max_investors.map(|max| format!("--max-investors {max}")));
        for (option, players) in [
            ("--invest", &filter.invest),
            ("--abstain", &filter.abstain),
            ("--force-invest", &filter.force_invest),
            ("--force-abstain", &filter.force_abstain),
        ] {
            let ids: Vec<_> = players.iter().map(|&player| game.network().id(player)).collect();
            words.extend((!ids.is_empty()).then(|| format!("{option} {}", ids.join(","))));
        }
        words.extend(threshold.map(|q| format!("{} {q}", threshold_option(question))));
        if question.problem == Problem::Esw && game.players() == 0 {
            words.push("(no players, so no value)".into());
        }
        let value = if question.among_optima { "subsidy - M * usw" } else { "value" };
        Self { game, value, question: words.join(" "), signature: Signature::from_game(game) }
    }

    /// The question, then `notes`, with `comment_marker` at the start of each line.
    pub fn write_heading(
        &self,
        out: &mut impl Write,
        comment_marker: char,
        notes: &[&str],
    ) -> io::Result<()> {
        writeln!(out, "{comment_marker} A binary networked public goods game, written by bnpg.")?;
        write_entry(out, comment_marker, "question", &self.question)?;
        notes.iter().try_for_each(|note| writeln!(out, "{comment_marker} {note}"))
    }

    /// How the question's value follows from what the solver reports.
    pub fn write_value(
        &self,
        out: &mut impl Write,
        comment_marker: char,
        formula: &str,
    ) -> io::Result<()> {
        write_entry(out, comment_marker, self.value, formula)
    }

    /// The map to players from their variables, whose names start with `prefix`.
    pub fn write_players(
        &self,
        out: &mut impl Write,
        comment_marker: char,
        prefix: &str,
    ) -> io::Result<()> {
        (0..self.game.players()).try_for_each(|player| {
            let variable = format!("{prefix}{}", player + 1);
            write_entry(out, comment_marker, &variable, self.game.network().id(player))
        })
    }
}

/// The option that gives `question` a threshold.
pub(crate) fn threshold_option(question: &Question) -> &'static str {
    if question.minimises() { "--at-most" } else { "--at-least" }
}

/// Writes `key = text`, going on with `key += ...` where the text is long.
fn write_entry(
    out: &mut impl Write,
    comment_marker: char,
    key: &str,
    text: &str,
) -> io::Result<()> {
    let text = escape_control(text);
    let (mut rest, mut sign) = (&*text, "=");
    loop {
        let end =
            rest.char_indices().nth(MAX_COMMENT_CHARACTERS).map_or(rest.len(), |(end, _)| end);
        writeln!(out, "{comment_marker} {key} {sign} {}", &rest[..end])?;
        (rest, sign) = (&rest[end..], "+=");
        if rest.is_empty() {
            return Ok(());
        }
    }
}
