//! The same edges give the same network, or the same error, in every format.

use crate::common::TestDirectory;
use crate::{parse_hints, read_with};
use bnpg::read::Settings;
use chacha20::ChaCha8Rng;
use chacha20::rand_core::{Rng, SeedableRng};

/// The start of a file of 4 players, an edge from `$A` to `$B` with the weight `$W`, and the end.
const FORMATS: [[&str; 3]; 8] = [
    ["from,to,weight\n1,,\n2,,\n3,,\n4,,\n", "$A,$B,\"$W\"\n", ""],
    ["1 1\n2 2\n3 3\n4 4\n", "$A $B {'weight': '$W'}\n", ""],
    ["*Vertices 4\n*Edges\n", "$A $B $W\n", ""],
    ["p edge 4 0\n", "e $A $B $W\n", ""],
    [
        "graph [ node [id 1] node [id 2] node [id 3] node [id 4]\n",
        "edge [source $A target $B id 7 weight \"$W\"]\n",
        "]",
    ],
    [
        "<graphml><graph><node id='1'/><node id='2'/><node id='3'/><node id='4'/>",
        "<edge source='$A' target='$B'><data key='weight'>$W</data></edge>",
        "</graph></graphml>",
    ],
    [
        "<gexf><graph><nodes><node id='1'/><node id='2'/><node id='3'/><node id='4'/></nodes><edges>",
        "<edge source='$A' target='$B' weight='$W'/>",
        "</edges></graph></gexf>",
    ],
    [
        r#"{"nodes": [1, 2, 3, 4], "links": [{"source": 1, "target": 1}"#,
        r#", {"source": $A, "target": $B, "weight": "$W"}"#,
        "]}",
    ],
];

type Edge<'a> = (u32, u32, &'a str);

fn write_file([start, edge, end]: [&str; 3], edges: &[Edge]) -> String {
    let write_edge = |(from, to, weight): &Edge| {
        edge.replace("$A", &from.to_string()).replace("$B", &to.to_string()).replace("$W", weight)
    };
    [start, &String::from_iter(edges.iter().map(write_edge)), end].concat()
}

/// The weighted edges that the JSON `settings` read from `text`, or the first option that the error names.
fn read_edges(text: &str, settings: &str) -> String {
    let settings: Settings = serde_json::from_str(&format!("{{{settings}}}")).unwrap();
    match settings.network_from_bytes(text) {
        Ok(network) => {
            let describe = |(from, to)| {
                format!("{}-{}:{}", network.id(from), network.id(to), network.weight(from, to))
            };
            Vec::from_iter(network.edges().map(describe)).join(" ")
        }
        Err(error) => format!("error {}", error.to_string().split('`').nth(1).unwrap_or_default()),
    }
}

#[test]
fn every_format_follows_the_rules_for_weights() {
    let weighted = r#""weighted": true"#;
    let cases: [(&[Edge], &str, &str); 18] = [
        (&[(1, 2, "2"), (2, 3, "-1")], "", "error weighted"),
        (&[(1, 2, "2"), (2, 3, "-1")], r#""unweighted": true"#, "1-2:1 2-3:1"),
        (&[(1, 2, "2"), (2, 3, "−1")], r#""min_weight": 0"#, "1-2:1"),
        (&[(1, 2, "2"), (2, 3, "0")], "", "error min_weight = 2"),
        (&[(1, 2, "2"), (2, 3, "7")], "", "1-2:1 2-3:1"),
        (&[(1, 2, "2"), (2, 1, "2")], weighted, "1-2:2"),
        (&[(1, 2, "2"), (1, 2, "2")], weighted, "error repeats = sum"),
        (&[(1, 2, "2"), (1, 2, "2")], r#""min_weight": 3"#, "error repeats = sum"),
        (
            &[(1, 2, "2"), (1, 2, "2"), (2, 1, "4")],
            r#""weighted": true, "repeats": "sum""#,
            "1-2:4",
        ),
        (
            &[(1, 2, "2"), (2, 1, "2"), (2, 3, "1")],
            r#""weighted": true, "repeats": "sum""#,
            "1-2:4 2-3:1",
        ),
        (&[(1, 2, "2"), (2, 3, "NaN")], weighted, "error missing = NaN"),
        (&[(1, 2, "2"), (2, 3, "NaN")], r#""min_weight": 1"#, "error missing = NaN"),
        (&[(1, 2, "2"), (2, 3, "-99.0")], r#""weighted": true, "missing": "-99""#, "1-2:2"),
        (&[(1, 2, "2"), (2, 3, "-99")], r#""missing": "-99""#, "1-2:1"),
        (&[(1, 2, "1,250"), (2, 3, "3")], weighted, "error decimal_mark = point"),
        (&[(1, 2, "1,250"), (2, 3, "1,250.5")], weighted, "1-2:1250 2-3:1250.5"),
        (&[(1, 2, "1,250"), (2, 3, "0,5")], weighted, "1-2:1.25 2-3:0.5"),
        (
            &[(1, 2, "0.3333333333333333333333"), (2, 3, "1/3")],
            r#""exact_min_weight": "1/3""#,
            "2-3:1",
        ),
    ];
    for (edges, settings, expected) in cases {
        for format in FORMATS {
            let text = write_file(format, edges);
            let settings = [settings, r#""header": false"#]
                [..1 + usize::from(format[0].starts_with('1'))]
                .join(", ");
            assert_eq!(
                read_edges(&text, settings.trim_start_matches(',')),
                expected,
                "{settings}\n{text}"
            );
        }
    }
}

#[test]
fn a_column_is_the_weight_only_if_unambiguous() {
    let read = |text| read_edges(text, r#""weighted": true"#);
    for text in [
        "from,to,value,weight\na,b,9,2\nb,c,9,3\n",
        "from,to,edge_id,rating,year\na,b,1,2,2019\nb,c,2,3,2020\n",
        "a b 2 1289241912\nb c 3 1289241942\n",
    ] {
        assert_eq!(read(text), "a-b:2 b-c:3", "{text}");
    }
    for text in [
        "from,to,duration\na,b,2\nb,c,3\n",
        "from,to,count,duration\na,b,2,20\nb,c,3,40\n",
        "a b 1289241912\nb c 1289241942\n",
        "a b 0\nb c 1\nc d 2\nd e 3\n",
    ] {
        assert_eq!(read(text), "error weight = 3", "{text}");
    }
    assert_eq!(read("from,to,weight\na,b,2\nb,c,\n"), "error missing = NA");
    assert_eq!(
        read_edges("from,to,weight\n1,2,9\n2,9,1\n", r#""weighted": true, "missing": "9""#),
        "error "
    );
}

#[test]
fn a_negative_value_stops_the_run_under_any_name_that_may_be_a_weight() {
    for text in [
        "from,to,trust\na,b,3\nb,c,-1\n",
        "from,to,weight,sign\na,b,3,+\nb,c,1,-\n",
        ",a,b,c\na,0,1,0\nb,1,0,-1\nc,0,-1,0\n",
        "graph [ node [id a] node [id b] node [id c] edge [source a target b sign 1] edge [source b target c sign -1] ]",
    ] {
        let hints = parse_hints(
            &TestDirectory::new().pipe(text, "classify -").assert_rejected(&["negative"]).stderr,
        );
        assert_eq!(read_with(text, &hints[1]), "a|b|c: a-b", "{text}");
        assert_eq!(read_with(text, &hints[2]), "a|b|c: a-b b-c", "{text}");
    }
}

#[test]
fn graphml_that_bnpg_wrote_reads_back_as_the_same_game() {
    let mut random = ChaCha8Rng::seed_from_u64(29);
    let numbers = ["1", "-1", "1.250", "1250", "0.5", "1/3", "2.999999999999999889e-01"];
    for round in 0..12 {
        let mut pick = || format!("\"{}\"", numbers[random.next_u32() as usize % numbers.len()]);
        let edges = [(0, 1), (1, 2), (3, 2), (1, 0)]
            .map(|(from, to)| format!(r#"["n{from}", "n{to}", {}]"#, pick()));
        let (is_directed, edges) =
            (round % 2 == 0, &edges[..round % 4 + usize::from(round % 2 == 0)]);
        let players = (0..4).map(|player| {
            format!(r#"{{"id": "n{player}", "cost": {}, "own_weight": {}}}"#, pick(), pick())
        });
        let game = format!(
            r#"{{"directed": {is_directed}, "defaults": {{"g": "linear"}}, "players": [{}], "edges": [{}]}}"#,
            Vec::from_iter(players).join(","),
            edges.join(",")
        );
        let convert = |text: &str, format| {
            TestDirectory::new().pipe(text, &format!("convert - --format {format}")).ok().stdout
        };
        assert_eq!(convert(&convert(&game, "graphml"), "json"), convert(&game, "json"));
    }
}

#[test]
fn a_stored_game_file_may_repeat_an_edge_or_omit_a_weight() {
    let game = r#"{"players": [{"id": 1}, {"id": 2}, {"id": 3}], "edges": [[1, 2, -2], [1, 2, -2], [2, 3]]}"#;
    assert_eq!(read_edges(game, ""), "1-2:-2 2-3:1");
    assert_eq!(read_edges(game, r#""unweighted": true"#), "1-2:1 2-3:1");
}

#[test]
fn every_json_result_has_the_read_summary() {
    for command in [
        "solve --problem usw",
        "count",
        "report",
        "frontier",
        "classify",
        "check --investors a",
        "compare --problem psne",
        "target",
        "dynamics",
        "sweep",
    ] {
        let cost = if command == "sweep" { "0:1" } else { "0.5" };
        let line = format!("{command} - --benefit best-shot --cost {cost} --json");
        let run = TestDirectory::new().pipe("a b\nb a\nb b\n", &line).ok();
        let read = &run.json()["read"];
        let notes = read["notes"].as_array().unwrap().iter();
        let notes = Vec::from_iter(notes.map(|note| format!("{} {}", note["kind"], note["count"])));
        assert_eq!(
            (&read["edges"], notes.join(" ")),
            (&1.into(), r#""loops" 1 "repeats" 1"#.into()),
            "{command}"
        );
        assert_eq!(run.stderr, "", "{command}");
    }
}

#[test]
fn a_sign_in_any_spelling_stops_a_default_run_and_applies_to_the_weight() {
    for (name, plus, minus) in
        [("sign", "Positive", "NEG"), ("edge_sign", "1", "-1"), ("relation", "+", "-")]
    {
        let text = format!("from,to,{name},weight\n1,2,{minus},2\n2,3,{plus},3\n");
        assert_eq!(read_edges(&text, ""), "error weighted", "{text}");
        assert_eq!(read_edges(&text, r#""weighted": true"#), "1-2:-2 2-3:3", "{text}");
    }
    for text in [
        "1 2 +\n2 3 -\n3 4 +\n4 1 -\n",
        "from,to,sign,weight\n1,2,P,2\n2,3,M,3\n",
        "from,to,sentiment,weight\n1,2,1,2\n2,3,-1,3\n",
        "from,to,weight\n1,2,-20%\n2,3,30%\n",
        "from,to,weight\n1,2,(2)\n2,3,-inf\n",
        "ego,friend1,weight1,friend2,weight2\na,b,1,c,-2\nb,a,1,c,3\nc,a,2,b,3\n",
        r#"{"nodes": [1, 2], "links": [{"source": 1, "target": 2, "data": {"weight": -1}}]}"#,
    ] {
        assert!(read_edges(text, "").starts_with("error"), "{text}");
        assert!(read_edges(text, r#""unweighted": true"#).contains(":1"), "{text}");
    }
}

#[test]
fn a_direction_in_any_spelling_is_declared() {
    let link = r#""nodes": [1, 2], "links": [{"source": 1, "target": 2"#;
    for text in [
        format!(r#"{{"directed": 1, {link}}}]}}"#),
        format!(r#"{{"directed": [true], {link}}}]}}"#),
        format!(r#"{{"graph": {{"directed": "true"}}, {link}}}]}}"#),
        format!(r#"{{{link}, "directed": true}}]}}"#),
        "from,to,directed\n1,2,TRUE\n".into(),
        "from,to,Edge Type\n1,2,directed\n".into(),
    ] {
        assert_eq!(read_edges(&text, ""), "error directed", "{text}");
    }
    for (text, expected) in [
        ("Source,Target,Type\n1,2,Mutual\n", "1-2:1 2-1:1"),
        ("destination,origin\n1,2\n", "2-1:1"),
        ("carrier,origin,dest\nUA,1,2\n", "1-2:1"),
    ] {
        assert_eq!(read_edges(text, r#""directed": true"#), expected, "{text}");
    }
}

#[test]
fn a_decimal_mark_that_a_weight_contradicts_is_an_error() {
    let settings = r#""weighted": true, "decimal_mark": "comma""#;
    assert_eq!(read_edges("a b 1.5\nb c 2.125\n", settings), "error decimal_mark");
}
