//! What `export` writes, and what it rejects.

use crate::common::TestDirectory;
use crate::support::{NO_EQUILIBRIUM, is_installed, run_external};
use serde_json::json;

/// A star whose players' ids would break out of a comment, or overrun a line.
fn create_game_with_special_ids() -> (TestDirectory, String) {
    let long = "東京𝄞".repeat(500);
    let ids = ["a\nEnd\n1 0", "--seed=oops", "*\\ ENDATA", "\u{1b}[2J\r", "", &long];
    let edges: Vec<_> = ids[1..].iter().map(|id| [ids[0], id]).collect();
    let defaults = json!({"cost": 0.5, "g": "best-shot"});
    let players = ids.map(|id| json!({"id": id}));
    let directory = TestDirectory::new();
    directory.write(
        "game",
        json!({"defaults": defaults, "players": players, "edges": edges}).to_string(),
    );
    for format in ["cnf", "lp", "mps"] {
        let problem = if format == "cnf" { "psne" } else { "usw" };
        directory.run(&format!("export game --problem {problem} -o model.{format}")).ok();
    }
    (directory, long)
}

#[test]
fn names_stay_whole_and_inside_short_comment_lines() {
    let (directory, long) = create_game_with_special_ids();
    for (file, start) in [("model.cnf", "c "), ("model.lp", "\\ x"), ("model.mps", "* x")] {
        let text = directory.read(file);
        assert!(text.lines().all(|line| line.len() < 255 && !line.contains(char::is_control)));
        assert!(text.contains(&format!("\n{start}1 = a\\nEnd\\n1 0\n{start}2 = --seed=oops\n")));
        let parts = text.lines().filter_map(|line| line.strip_prefix(&format!("{start}6 ")));
        assert_eq!(parts.map(|part| part.split_once("= ").unwrap().1).collect::<String>(), long);
    }
}

#[test]
fn special_ids_break_no_solver() {
    let probes = [["cadical", "--version"], ["cbc", "quit"], ["glpsol", "--version"]];
    if !probes.iter().all(|probe| is_installed(probe)) {
        return;
    }
    let (directory, _) = create_game_with_special_ids();
    for (program, arguments, expected) in [
        ("cadical", "model.cnf", "s SATISFIABLE"),
        ("cbc", "model.lp solve", " 5.50000000"),
        ("cbc", "model.mps solve", " -5.50000000"),
        ("glpsol", "--lp model.lp", " 5.500000000e+00"),
        ("glpsol", "--freemps model.mps", "-5.500000000e+00"),
    ] {
        let log = run_external(&directory, program, arguments.split(' '));
        assert!(log.contains(expected), "{log}");
    }
}

#[test]
fn cbc_reads_the_lp_file_of_200_000_players() {
    if !is_installed(&["cbc", "quit"]) {
        return;
    }
    let directory = TestDirectory::new();
    directory.run("generate path 200000 --benefit linear -o game").ok();
    directory.run("export game --problem usw -o model.lp").ok();
    assert!(run_external(&directory, "cbc", ["model.lp", "quit"]).contains("Total time"));
}

#[test]
fn coefficients_are_the_decimals_that_were_typed() {
    let game = r#"{"players": [{"id": "a", "cost": 0.1, "g": [0.1, 0.3]}], "edges": []}"#;
    let model = TestDirectory::new().pipe(game, "export - --problem usw --format lp").ok().stdout;
    assert!(model.contains("Maximize\n value: + 0.1 x1 + 0.1 game_"), "{model}");
}

#[test]
fn an_mps_objective_that_must_be_maximised_is_negated_by_default() {
    let export = |problem| {
        let line = format!("export - --format mps --problem {problem}");
        let run = TestDirectory::new().pipe(NO_EQUILIBRIUM, &line).ok();
        assert_eq!(run.stderr, "");
        run.stdout
    };
    assert!(export("usw").starts_with("* NEGATED"));
    assert_eq!(export("usw"), export("usw --mps-sense negate"));
    assert!(export("usw --mps-sense comment").starts_with("* MAXIMIZE"));
    assert!(export("usw --mps-sense objsense").contains("OBJSENSE"));
    assert_eq!(export("regret"), export("regret --mps-sense comment"));
}

#[test]
fn a_cnf_file_projects_on_the_players() {
    let directory = TestDirectory::new();
    directory.run("generate cycle 45 -o game").ok();
    let cnf = directory.run("export game --problem psne --format cnf").ok().stdout;
    let shown = cnf.lines().filter_map(|line| line.strip_prefix("c p show ")?.strip_suffix(" 0"));
    let shown = shown.flat_map(|line| line.split(' ')).map(|word| word.parse::<u8>().unwrap());
    assert!(shown.eq(1..=45), "{cnf}");
}

#[test]
fn what_a_format_cannot_state_is_rejected_with_a_hint_and_no_file() {
    let directory = TestDirectory::new();
    directory.write("game", NO_EQUILIBRIUM);
    for (options, hint) in [
        ("--problem usw --format cnf", "--format lp"),
        ("--problem esw --format cnf", "--at-least Q"),
        ("--problem regret --format cnf", "--at-most Q"),
        ("--problem esw --among psne --worst --format cnf", "--at-most Q"),
        ("--problem regret --format lp --at-least 1", "use --at-most"),
        ("--problem esw --format cnf --at-most 1", "use --at-least"),
        ("--problem psne --format cnf --at-least 1", "drop the threshold"),
        ("--problem esw --format cnf --at-least NaN", "finite number"),
        ("--problem usw --worst --format lp", "--among psne"),
        ("--problem usw --format lp --cost 1e400", "scale the payoffs"),
        ("--problem psne", "--format"),
        ("--problem usw --format wcnf --at-least 1", "--format opb"),
        ("--problem usw --format lp --mps-sense negate", "--format mps"),
    ] {
        directory.run(&format!("export game {options} -o model")).assert_rejected(&[hint]);
        assert!(!directory.path("model").exists());
    }
}
