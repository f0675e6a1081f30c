//! `classify`.

use crate::{create_games, format_uniform_game, ring, select_fields};
use serde_json::json;

const STRUCTURE: &str = "players edges components critical_cliques clique_forest width";

#[test]
fn a_bare_network_has_a_structure_and_a_plan_for_each_problem() {
    let directory = create_games();
    // Two triangles that share c, and a pair apart.
    directory.write("bow.txt", "a b\nb c\nc a\nc d\nd e\ne c\nx y\n");
    let found = directory.run("classify bow.txt --json").ok().json();
    assert_eq!(select_fields(&found, STRUCTURE), json!([7, 7, 2, 4, true, 2]));
    for problem in ["psne", "usw", "esw", "regret"] {
        assert_eq!(
            select_fields(&found["plan"][problem][0], "method players"),
            json!(["clique-dp", 7])
        );
    }
    let text = directory.run("classify bow.txt").ok().stdout;
    assert!(text.contains("clique-dp for 7 of 7, as the critical cliques form a forest"), "{text}");
    assert!(text.contains("payoffs of any shape"), "{text}");
}

#[test]
fn the_plan_follows_the_width_and_the_payoffs() {
    let directory = create_games();
    let found = directory.run("classify ring.json --json").ok().json();
    assert_eq!(select_fields(&found, STRUCTURE), json!([10, 10, 1, 10, false, 2]));
    assert_eq!(found["plan"]["usw"][0]["method"], "treewidth-dp");

    let chords = [1, 7, 30, 110].map(|step| (0..400).map(move |v| (v, (v + step) % 400)));
    let wide: Vec<_> = chords.into_iter().flatten().collect();
    for (g, psne, usw) in
        [("best-shot", "sat", "branch-and-bound"), ("linear", "presolve", "presolve")]
    {
        directory.write("wide.json", format_uniform_game(400, &wide, g, "0.5"));
        let plan = &directory.run("classify wide.json --json").ok().json()["plan"];
        assert_eq!([&plan["psne"][0]["method"], &plan["usw"][0]["method"]], [psne, usw]);
    }
}

#[test]
fn a_written_decomposition_serves_its_network_and_no_other() {
    let directory = create_games();
    directory.run("classify ring.json -o ring.td").ok();
    let solve = "--problem usw --method treewidth-dp --decomposition ring.td --json";
    assert_eq!(directory.run(&format!("solve ring.json {solve}")).ok().json()["value"], 8);

    let complete: Vec<_> = (0..10).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
    directory.write("other.json", format_uniform_game(10, &complete, "best-shot", "0.5"));
    directory.run(&format!("solve other.json {solve}")).assert_rejected(&["ring.td"]);
    directory.write("other.json", format_uniform_game(11, &ring(11), "best-shot", "0.5"));
    directory.run("classify other.json --decomposition ring.td").assert_rejected(&["ring.td"]);
}
