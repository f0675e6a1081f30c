//! No output option overwrites an input of the same command.

use crate::create_games;
use std::fs::{File, hard_link};

#[test]
fn an_output_that_is_an_input_is_rejected_under_any_name() {
    let directory = create_games();
    let (edges, players) = ("from,to,note\na,b,x\n", "id,cost,benefit\na,1,linear\nb,1,linear\n");
    directory.write("edges.csv", edges).write("players.csv", players).write("proof.drat", edges);
    std::os::unix::fs::symlink("edges.csv", directory.path("symlink")).unwrap();
    hard_link(directory.path("edges.csv"), directory.path("hardlink")).unwrap();
    let game = "edges.csv --players players.csv";
    let absolute_path = directory.path("edges.csv").display().to_string();
    for output in ["./edges.csv", &absolute_path, "symlink", "hardlink", "players.csv"] {
        for command in [
            format!("convert {game} --format json -o"),
            format!("export {game} --problem usw --format lp -o"),
            format!("draw {game} --format svg -o"),
            format!("classify {game} -o"),
            format!("frontier {game} --svg"),
            format!("dynamics {game} --svg"),
            format!("generate reduce-regular {game} -o"),
        ] {
            let run =
                directory.run_with(&command, &[output]).assert_rejected(&["overwrite the input"]);
            assert_eq!(run.stdout, "");
        }
    }
    let proof = "solve proof.drat --benefit linear --cost 1 --problem esw --proof .";
    directory.run(proof).assert_rejected(&["--proof", "overwrite the input"]);
    let mut from_stdin = directory.command("draw - --format dot -o edges.csv");
    from_stdin.stdin(File::open(directory.path("edges.csv")).unwrap());
    assert_eq!(from_stdin.output().unwrap().status.code(), Some(2));
    let contents = ["edges.csv", "players.csv", "proof.drat"].map(|name| directory.read(name));
    assert_eq!(contents, [edges, players, edges]);
    directory.run(&format!("convert {game} -o star.json")).ok();
}
