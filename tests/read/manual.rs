//! The examples in docs/formats.md.

use crate::common::TestDirectory;
use crate::{format_payoffs, read_outcome, settings_with};
use bnpg::read::Settings;

/// The label and the text of each fenced example that has a label after its language.
pub fn examples() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("../../docs/formats.md").split("```").skip(1).step_by(2).filter_map(|fenced| {
        let (info, text) = fenced.split_once('\n')?;
        Some((info.split_once(' ')?.1.trim(), text))
    })
}

pub fn example(label: &str) -> &'static str {
    examples().find(|(found, _)| *found == label).unwrap().1
}

/// The examples of games and networks.
pub fn networks() -> impl Iterator<Item = (&'static str, &'static str)> {
    examples().filter(|(label, _)| !["players", "td"].contains(label))
}

#[test]
fn every_format_has_an_example_that_is_recognised_and_reads_as_described() {
    let mut formats = Vec::new();
    for (label, text) in networks() {
        let expected = match label {
            "mtx" | "dimacs" | "metis" => "1|2|3|4: 1-2 2-3",
            _ => "ann|bob|eve|7: ann-bob bob-eve",
        };
        assert_eq!(read_outcome(&Settings::default(), text), expected, "{label}");
        assert_eq!(
            read_outcome(
                &settings_with(|settings| settings.input_format = label.parse().ok()),
                text
            ),
            expected
        );
        formats.push(label);
    }
    formats.dedup();
    assert_eq!(
        formats.join(" "),
        "game edges adjlist matrix gml graphml gexf node-link pajek mtx dimacs metis"
    );
}

#[test]
fn both_player_tables_give_the_payoffs_of_the_game_file() {
    let expected = ["0.2: 0 1 1.5", "0.5: 0 0 1 1", "1/3: 0 1 1", "0.5: 0 1"];
    assert_eq!(
        format_payoffs(&Settings::default().game_from_bytes(example("game")).unwrap()),
        expected
    );
    let (directory, mut tables) = (TestDirectory::new(), 0);
    let settings = settings_with(|settings| settings.players = Some(directory.path("players.csv")));
    for (_, table) in examples().filter(|(label, _)| *label == "players") {
        directory.write("players.csv", table);
        assert_eq!(format_payoffs(&settings.game_from_bytes(example("edges")).unwrap()), expected);
        tables += 1;
    }
    assert_eq!(tables, 2);
}

#[test]
fn decomposition_matches_the_game_file_and_a_corrupt_one_is_rejected() {
    let directory = TestDirectory::new();
    directory.write("game.json", example("game"));
    let solve = |td: &str| directory.pipe(td, "solve game.json --problem usw --decomposition -");
    solve(example("td")).ok();
    solve(&example("td").replace("b 2 2 3", "b 2 3")).assert_rejected(&["no bag holds", "\"eve\""]);
}
