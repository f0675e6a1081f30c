//! Reading games and networks, as written by other tools or by hand.

#[path = "../common/mod.rs"]
pub mod common;

mod ambiguity;
mod defaults;
mod directed_and_by_action;
mod edge_lists;
mod encodings;
mod game_file;
mod inputs;
mod layouts;
mod manual;
mod matrices;
mod messages;
mod mutations;
mod networks;
mod payoffs;
mod weighted;
mod weights;
mod workbooks;

use bnpg::read::Settings;
use bnpg::{Game, Network};

/// The default settings after a `change`.
fn settings_with(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

/// The ids in their order, then the edges: `a|b|c: a-b b-c`.
fn format_network(network: &Network) -> String {
    let ids: Vec<_> = (0..network.players()).map(|player| network.id(player)).collect();
    let edges: String = network.edges().map(|(a, b)| format!(" {}-{}", ids[a], ids[b])).collect();
    format!("{}:{edges}", ids.join("|"))
}

/// For each player, its cost and its benefit from 0 to degree + 1 investors: `0.5: 0 1 1`.
fn format_payoffs(game: &Game) -> Vec<String> {
    let format_player = |player| {
        let values = (0..game.network().degree(player) + 2).map(|k| game.benefit(player).at(k));
        format!(
            "{}:{}",
            game.cost(player),
            values.map(|value| format!(" {value}")).collect::<String>()
        )
    };
    (0..game.players()).map(format_player).collect()
}

/// The formatted network in `content`, or the error message.
fn read_outcome(settings: &Settings, content: impl Into<Vec<u8>>) -> String {
    settings
        .network_from_bytes(content)
        .map_or_else(|error| error.to_string(), |network| format_network(&network))
}

/// Whether `message` contains the parts between `...`. For a part that is an option, the library
/// names the setting.
fn matches_message(message: &str, parts: &str) -> bool {
    parts.split("...").all(|part| match part.strip_prefix("--") {
        Some(option) => {
            let (name, value) = option.split_once(' ').unwrap_or((option, ""));
            let value = if value == "no" { "false" } else { value };
            let setting = format!("`{} = {value}", name.replace('-', "_"));
            message.contains(setting.trim_end_matches([' ', '=']))
        }
        None => message.contains(part),
    })
}

/// Asserts the formatted network of each text, read with no options.
#[track_caller]
fn assert_all_read(cases: &[(&str, &str)]) {
    let read = |text: &str| read_outcome(&Settings::default(), text);
    let failures = cases.iter().map(|(text, expected)| (text, expected, read(text)));
    let failures: Vec<_> = failures.filter(|(_, expected, actual)| *expected != actual).collect();
    assert!(failures.is_empty(), "{failures:#?}");
}

/// Asserts that each text is rejected with a message that contains the parts between `...`.
#[track_caller]
fn assert_all_rejected(cases: &[(&str, &str)]) {
    let read = |text: &str| {
        Settings::default().network_from_bytes(text).map(|network| format_network(&network))
    };
    let failures = cases.iter().map(|(text, parts)| (text, parts, read(text)));
    let failures: Vec<_> = failures
        .filter(|(_, parts, actual)| {
            !actual.as_ref().is_err_and(|error| matches_message(&error.to_string(), parts))
        })
        .collect();
    assert!(failures.is_empty(), "{failures:#?}");
}

/// The options that the error `message` suggests, for each reading in turn.
fn parse_hints(message: &str) -> Vec<String> {
    let hints = message.lines().next().and_then(|line| line.split_once("give --"));
    let hints = hints.into_iter().flat_map(|(_, hints)| hints.split("; or --"));
    hints.filter_map(|hint| Some(format!("--{}", hint.split_once(" if ")?.0))).collect()
}

/// The formatted network that the command reads from `text` under `options`.
#[track_caller]
fn read_with(text: &str, options: &str) -> String {
    let line = format!("convert - --benefit best-shot --cost 1 {options}");
    let game = common::TestDirectory::new().pipe(text, &line).ok().stdout;
    format_network(&Settings::default().network_from_bytes(game).unwrap())
}

/// The `read` line of `content` as a network, if it has notes.
fn read_notes(content: &str) -> String {
    common::TestDirectory::new().pipe(content, "convert - --format graphml").ok().stderr
}
