//! Each interface spells the options of a message in its own syntax. `python/tests/test_messages.py`
//! has the same cases.

use crate::common::TestDirectory;
use crate::{read_outcome, settings_with};

const TWO_WEIGHTS: &str = "from,to,calls,texts\na,b,1,2\nb,c,2,1\n";

#[test]
fn one_error_names_fields_in_the_library_and_flags_in_the_command() {
    let expected = |first, second, count| {
        format!(
            "plainly the weight; give {first} if \"calls\" holds the weights; or {second} if \
             \"texts\" holds the weights; or {count} if a pair weighs its number of rows"
        )
    };
    let message = read_outcome(&settings_with(|settings| settings.weighted = true), TWO_WEIGHTS);
    let fields = expected("`weight = 3`", "`weight = 4`", "`repeats = count`");
    assert!(message.ends_with(&fields), "{message}");
    let run = TestDirectory::new().pipe(TWO_WEIGHTS, "classify - --weighted");
    run.assert_rejected(&[&expected("--weight 3", "--weight 4", "--repeats count")]);
}

#[test]
fn a_name_that_looks_like_an_option_stays_as_typed() {
    let settings = settings_with(|settings| settings.weighted = true);
    let text = r#"{"nodes": [{"id": 1}, {"id": 2}],
        "links": [{"source": 1, "target": 2, "a --header no": 1, "`directed`": 2}]}"#;
    let message = read_outcome(&settings, text);
    assert!(message.contains("`weight = 'a --header no'` if \"a --header no\" holds"), "{message}");
    TestDirectory::new().pipe(text, "classify - --weighted").assert_rejected(&[
        "--weight 'a --header no' if \"a --header no\" holds",
        "--weight '`directed`' if \"`directed`\" holds",
    ]);
}

#[test]
fn the_command_names_flags_in_notes_logs_and_records() {
    let directory = TestDirectory::new();
    let game = directory.pipe("a b\n", "convert - --benefit best-shot --cost 1").ok().stdout;
    directory.write("game.json", game);
    let note = "--cost replaces the cost";
    for command in
        ["solve --problem psne", "solve --problem psne --json", "classify", "check --investors a"]
    {
        let stdout = directory.run(&format!("{command} game.json --cost 0.5")).ok().stdout;
        assert!(stdout.contains(note), "{command}: {stdout}");
    }
    for command in ["convert", "solve --problem psne -v"] {
        let stderr = directory.run(&format!("{command} game.json --cost 0.5")).ok().stderr;
        assert!(stderr.contains(note), "{command}: {stderr}");
    }
    for command in [
        "compare --problem psne --json game.json",
        "report --json --method milp game.json",
        "solve --problem psne --json --method branch-and-bound game.json game.json",
    ] {
        let stdout = directory.run(command).stdout;
        assert!(stdout.contains("use --method auto"), "{command}: {stdout}");
    }
}
