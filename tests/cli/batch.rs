//! `solve` on many games.

use crate::create_games;

#[test]
fn a_bad_game_gets_its_line_and_the_rest_are_solved() {
    let directory = create_games();
    directory.write("broken.json", "{\"players\": [");
    let line = "solve star.json broken.json absent.json pennies.json --problem psne --json";
    let lines = directory.run(line).assert_rejected(&["broken.json", "absent.json"]).json_lines();
    let statuses: Vec<_> = lines.iter().map(|line| line["status"].as_str().unwrap()).collect();
    assert_eq!(statuses, ["found", "error", "error", "none"]);
    assert!(lines[2]["error"].as_str().unwrap().contains("absent.json"));
}

#[test]
fn csv_has_one_header_and_a_row_of_plain_text_for_each_game() {
    let directory = create_games();
    let id = "=1+1\\n, \\\"x\\\"";
    let game =
        format!(r#"{{"players": [{{"id": "{id}", "cost": 2, "g": [-3, 1]}}], "edges": []}}"#);
    directory.write("@sum.json", game);
    let run = directory
        .run("solve star.json absent.json @sum.json --problem usw --csv")
        .assert_exit_code(2);
    let mut reader = csv::Reader::from_reader(run.stdout.as_bytes());
    let header = reader.headers().unwrap().clone();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    let column = |name| {
        let at = header.iter().position(|column| column == name).unwrap();
        rows.iter().map(|row| &row[at]).collect::<Vec<_>>()
    };
    assert_eq!(column("game"), ["star.json", "absent.json", "'@sum.json"]);
    assert_eq!(column("status"), ["optimal", "error", "optimal"]);
    assert_eq!(column("value"), ["3.5", "", "-1"]);
    assert_eq!(column("investors"), ["0", "", r#""=1+1\n, ""x""""#]);
    assert_eq!(run.stdout.lines().count(), 4);
}

#[test]
fn rows_without_a_header_can_be_joined() {
    let run = create_games().run("solve star.json --problem usw --csv --no-csv-header").ok();
    assert!(run.stdout.starts_with("star.json,usw,optimal,3.5,3.5,3.5,"), "{}", run.stdout);
}

#[test]
fn each_game_has_its_own_time_limit() {
    let line = "solve slow.json ring.json --problem usw --method brute --time-limit 1 --json";
    let lines = create_games().run(line).assert_exit_code(3).json_lines();
    assert_eq!([&lines[0]["status"], &lines[1]["status"]], ["feasible", "optimal"]);
}

#[test]
fn text_separates_games_with_a_blank_line() {
    let run = create_games()
        .run("solve absent.json star.json ring.json --problem psne")
        .assert_exit_code(2);
    let starts: Vec<_> =
        run.stdout.split("\n\n").map(|part| part.lines().next().unwrap()).collect();
    assert_eq!(starts, ["game       star.json", "game       ring.json"]);
}

#[test]
fn standard_input_can_be_named_only_once() {
    create_games().run("solve - - --problem psne").assert_rejected(&["only once"]);
}
