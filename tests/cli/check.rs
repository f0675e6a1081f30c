//! `check`.

use crate::{create_games, format_uniform_game, select_fields};
use serde_json::json;

#[test]
fn a_profile_gets_both_welfares_and_its_switchers() {
    let checked = create_games().run("check star.json --investors 1,2 --json").ok().json();
    assert_eq!(
        select_fields(&checked, "equilibrium usw usw_exact esw regret investors switchers"),
        json!([false, 2, "2", 0, 0.5, ["1", "2"],
            [{ "id": "3", "invests": false, "gain": 0.5, "gain_exact": "0.5" }]])
    );
}

#[test]
fn an_empty_list_means_that_nobody_invests() {
    let run = create_games().run_with("check pennies.json --investors", &[""]).ok();
    let expected = "equilibrium  no: 1 player would switch\n\
                    usw          0\n\
                    esw          0\n\
                    regret       0.75\n\
                    subsidy      0.75\n\
                    investors    0 of 2\n\
                    read         format game: 2 players, 1 edge\n\n\
                    player  would   and gain\n\
                    differ  invest  0.75\n";
    assert_eq!(run.stdout, expected);
}

#[test]
fn any_id_can_be_typed_and_is_printed_as_plain_text() {
    let players = ["Lee, A", "Mary Fell", "\u{1b}[2J", "-1"].map(|id| json!({ "id": id }));
    let defaults = json!({ "g": "best-shot", "cost": 0.5 });
    let directory = create_games();
    let game = json!({ "defaults": defaults, "players": players, "edges": [] });
    directory.write("names.json", game.to_string());
    let check = |list| directory.run_with("check names.json --investors -1 --investors", &[list]);
    let text = check("\"Lee, A\", Mary Fell").ok().stdout;
    assert!(text.contains("\"Lee, A\", Mary Fell, -1\n") && text.contains("\\u{1b}[2J"), "{text}");
    assert!(!text.contains('\u{1b}'));
    check("Lee, A").assert_rejected(&["double quotes"]);
}

#[test]
fn text_stays_on_one_screen_for_a_large_game() {
    let investors = (0..5000).map(|id| id.to_string()).collect::<Vec<_>>().join(",");
    let directory = create_games();
    directory.write("large.json", format_uniform_game(20_000, &[], "best-shot", "0.5"));
    let text = directory.run_with("check large.json --investors", &[&investors]).ok().stdout;
    assert!(text.contains("5000 of 20000") && text.contains("and 14980 more"), "{text}");
    assert!(text.lines().count() < 40 && text.lines().all(|line| line.len() <= 100), "{text}");
}

#[test]
fn what_solve_and_list_print_can_be_checked() {
    let directory = create_games();
    for line in ["solve ring.json --problem usw --among psne", "list ring.json --limit 1"] {
        let run = directory.run(&format!("{line} --json")).ok();
        let checked = directory.pipe(&run.stdout, "check ring.json --answer - --json").ok().json();
        assert_eq!(
            select_fields(&checked, "equilibrium investors"),
            json!([true, run.json()["investors"]])
        );
    }
}

#[test]
fn an_answer_that_claims_too_much_exits_1() {
    for (answer, code) in [
        (r#"{"status": "found", "investors": [0]}"#, 0),
        (r#"{"status": "found", "investors": [0, 1]}"#, 1),
        (r#"{"problem": "usw", "value_exact": "3", "investors": [0, 1]}"#, 0),
        (r#"{"problem": "usw", "value_exact": "3", "among": "psne", "investors": [0, 1]}"#, 1),
        (r#"{"problem": "usw", "value_exact": "3.5", "investors": [0, 1]}"#, 1),
    ] {
        create_games().pipe(answer, "check star.json --answer -").assert_exit_code(code);
    }
}

#[test]
fn what_is_not_one_profile_is_rejected() {
    let directory = create_games();
    for (answer, words) in [
        (r#"{"status": "none", "investors": null}"#, "no \"investors\""),
        ("{\"investors\": []}\n{\"investors\": []}", "2 answers"),
        (r#"{"investors": ["x"]}"#, "no player has the id \"x\""),
        ("status  found", "solve --json"),
    ] {
        directory.write("answer", answer);
        directory.run("check star.json --answer answer").assert_rejected(&["answer: ", words]);
    }
    directory.run("check star.json").assert_rejected(&[
        "--investors",
        "--answer",
        "--solver-output",
    ]);
    directory
        .run("check star.json --investors 0 --answer answer")
        .assert_rejected(&["cannot be used with"]);
}

#[test]
fn a_zero_or_one_for_each_player_is_not_taken_for_two_ids() {
    create_games()
        .run("check star.json --investors 0,1,1,1")
        .assert_rejected(&["0 or 1 for each player"]);
}
