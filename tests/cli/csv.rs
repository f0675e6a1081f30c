//! Text in CSV output cannot run as a spreadsheet formula.

use crate::common::TestDirectory;
use serde_json::json;

fn read_column(text: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let index = reader.headers().unwrap().iter().position(|header| header == name).unwrap();
    reader.records().map(|record| record.unwrap()[index].to_owned()).collect()
}

#[test]
fn ids_are_escaped_and_can_be_passed_back() {
    let directory = TestDirectory::new();
    for (id, expected) in
        [("+1", "'+1"), ("-01", "'-01"), ("=A1", "'=A1"), ("@a\tb", r"'@a\tb"), ("-7", "-7")]
    {
        let players = json!([{ "id": id, "g": [-3, -1], "cost": 0.5 }]);
        directory.write("+2", json!({ "players": players, "edges": [] }).to_string());
        let solved = directory.run("solve +2 --problem usw --csv").ok().stdout;
        let cells = ["game", "value", "investors"].map(|name| read_column(&solved, name));
        assert_eq!(cells, [["'+2"], ["-1.5"], [expected]]);
        for (line, column) in [
            ("count +2 --marginals --csv", "id"),
            ("dynamics +2 --runs 2 --csv", "id"),
            ("frontier +2 --from 1 --csv", "investors"),
        ] {
            assert_eq!(read_column(&directory.run(line).ok().stdout, column), [expected]);
        }
        let checked = directory.run_with("check +2 --json --investors", &[expected]).ok();
        assert_eq!(checked.json()["investors"], json!([id]));
    }
}
