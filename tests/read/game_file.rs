//! The JSON game file.

use crate::common::repository_path;
use crate::{assert_all_read, assert_all_rejected, format_network, format_payoffs};
use bnpg::read::Settings;

#[test]
fn version_1_file_is_read_completely() {
    let game = bnpg::read::game(repository_path("tests/data/game-v1.json")).unwrap();
    let (big, odd) = ("123456789012345678901234567890", "Zoë \"Z\", #1");
    let expected = format!("a|b|7|{big}|{odd}|log|power|sigmoid: a-b a-{odd} b-7 7-{big}");
    assert_eq!(format_network(game.network()), expected);
    assert_eq!(
        format_payoffs(&game),
        [
            "0.2: 0 0.0000000000000000000032 1/3 1250.5",
            "0.5: 0 0 1 1",
            "0.5: 0 1 1 1",
            "-2/3: 0 1 1.5",
            "0.30000000000000004: 0 2 4",
            "0.5: 0 1.386294362",
            "0.5: 0 3",
            "0.5: 3.77540669 5",
        ]
    );
}

#[test]
fn every_key_is_read_under_every_supported_version() {
    for file in ["tests/data/game-v2.json", "tests/data/game-v3.json"] {
        let text = std::fs::read_to_string(repository_path(file)).unwrap();
        let relabelled = text
            .replace(r#""version": 2"#, r#""version": 1"#)
            .replace(r#""version": 3"#, r#""version": 1"#);
        assert_ne!(relabelled, text);
        let [expected, actual] = [text, relabelled].map(|text| {
            let mut written = Vec::new();
            bnpg::write::game(&mut written, &Settings::default().game_from_bytes(text).unwrap())
                .unwrap();
            written
        });
        assert_eq!(actual, expected, "{file}");
    }
}

#[test]
fn keys_may_come_in_any_order_and_a_game_may_be_empty() {
    let text = r#"{"edges": [[1, 2]], "players": [{"id": 2}, {"cost": 3, "id": 1}],
                   "defaults": {"g": [4, 5, 6], "cost": 1}}"#;
    let game = Settings::default().game_from_bytes(text).unwrap();
    assert_eq!(format_payoffs(&game), ["1: 4 5 6", "3: 4 5 6"]);
    assert_all_read(&[(text, "2|1: 2-1"), (r#"{"players": [], "edges": []}"#, ":")]);
}

#[test]
fn invalid_player_error_has_location_and_suggestion() {
    for (player, message) in [
        (r#"{"id": "b", "cots": 1}"#, r#"line 2, column 21...did you mean "cost""#),
        (r#"{"id": "b", "benefit": "log"}"#, r#"did you mean "g""#),
        (r#"{"id": "b", "colour": 1}"#, "unknown key...remove it"),
        (r#"{"id": "b", "cost": 1, "cost": 2}"#, r#"line 2..."cost" is repeated"#),
        (r#"{"id": "b", "cost": NaN}"#, "line 2, column 21...NaN is not a finite number"),
        (r#"{"id": "b", "g": [0, -Infinity]}"#, "line 2...Infinity is not a finite number"),
        (r#"{"id": "b", "cost": 1e999999999}"#, r#"player "b"...line 2...exponent"#),
        (r#"{"id": "b", "cost": null}"#, r#"player "b"...not a finite number"#),
        (r#"{"id": "b", "g": [0, [1]]}"#, r#"player "b"...column 22"#),
        (r#"{"id": "b", "g": 3}"#, "a list of numbers or the name of a family"),
        (r#"{"id": "b", "g": "bestshot"}"#, r#"player "b"...no such family"#),
        (r#"{"id": "7"}"#, r#"line 2...two players have the id "7""#),
        (r#"{"id": 1.5}"#, "a string or an integer"),
        (r#"{"id": "\ud800"}"#, "valid Unicode"),
        (r#"{"cost": 1}"#, r#"no "id""#),
        (r#"{"id": "b",}"#, "line 2...remove the comma"),
        (r#"{'id': 'b'}"#, "line 2...double quotes"),
    ] {
        assert_all_rejected(&[(
            &format!("{{\"players\": [{{\"id\": 7}},\n{player}], \"edges\": []}}"),
            message,
        )]);
    }
}

#[test]
fn invalid_file_error_has_location_and_suggestion() {
    assert_all_rejected(&[
        (r#"{"players": [{"id": 1}], "edges": [[1, 2]]}"#, r#"column 40...unknown player "2""#),
        (r#"{"players": [{"id": 1}], "edges": [[1, 1, 1, 1]]}"#, "a list of two ids"),
        (r#"{"players": [{"id": 1}], "edges": [[1, 1, null]]}"#, "column 43...not a finite number"),
        (r#"{"players": [{"id": 1}], "edges": [[1]]}"#, "a list of two ids"),
        (r#"{"players": [], "egdes": []}"#, r#"did you mean "edges""#),
        (r#"{"players": []}"#, r#"no "edges""#),
        (r#"{"future": 1, "version": 4}"#, "version 4...newer bnpg"),
        (r#"{"version": 0, "players": [], "edges": []}"#, "1, 2 or 3"),
        (r#"{"players": [{"id": 1}"#, "cut short"),
        (r#"{"players": [], "edges": []} {}"#, "trailing characters"),
        ("// mine\n{\"players\": [], \"edges\": []}", "line 1...no comments"),
        ("[[1, 2], [2, 3]]", "an object with"),
        (" \n", "empty"),
    ]);
    let deep =
        format!("{{\"players\": {}{}, \"edges\": []}}", "[".repeat(99_999), "]".repeat(99_999));
    assert_all_rejected(&[(&deep, "an object with an id")]);
}

#[test]
fn a_short_table_or_a_missing_payoff_names_the_player() {
    let error = |b: &str| {
        let a = r#"{"id": "a", "cost": 1, "g": "log"}"#;
        let text = format!(r#"{{"players": [{a}, {{"id": "b", {b}}}], "edges": [["a", "b"]]}}"#);
        Settings::default().game_from_bytes(text).unwrap_err().to_string()
    };
    assert!(error(r#""cost": 1, "g": [0, 1]"#).contains("\"b\" has degree 1, so g needs 3"));
    assert!(error(r#""g": [0, 1, 2]"#).contains("no cost is given for \"b\"; add `cost`"));
}

#[test]
fn each_syntax_error_has_its_own_suggestion() {
    let with_cost = |cost| format!(r#"{{"players": [{{"id": 1, "cost": {cost}}}], "edges": []}}"#);
    for (syntax_errors, suggestion) in [
        (&[".5", "1.", "+1", "01", "−1"][..], "write a number like"),
        (&["None", "nan", "tru"], "put this word in double quotes"),
        (&["\u{a0}1"], "special space"),
        (&[r#""C:\dir""#], "backslash"),
        (&["\"a\tb\""], "a tab as"),
    ] {
        syntax_errors
            .iter()
            .for_each(|slip| crate::assert_all_rejected(&[(&with_cost(slip), suggestion)]));
    }
    crate::assert_all_rejected(&[(r#"{"players": [{"id": "ab"#, "cut short")]);
}
