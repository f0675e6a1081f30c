//! One network in the layouts that tools give it. None may be misread, and hints must be correct.

use crate::{
    assert_all_read, assert_all_rejected, read_notes, read_outcome, read_with, settings_with,
};
use bnpg::read::Settings;
use chacha20::ChaCha8Rng;
use chacha20::rand_core::{Rng, SeedableRng};
use std::collections::BTreeSet;

type Edges = BTreeSet<[String; 2]>;

fn sorted_edge(a: &str, b: &str) -> [String; 2] {
    [a.min(b).into(), a.max(b).into()]
}

/// Connected random networks of several sizes, with ids of several kinds.
fn random_networks() -> impl Iterator<Item = (Vec<String>, Edges)> {
    let spellings: [fn(usize) -> String; 4] = [
        |v| v.to_string(),
        |v| (v + 1101).to_string(),
        |v| (v * 7919 % 90_001 + 1000).to_string(),
        |v| format!("{}{v}", ["Ada", "Ben", "Cleo"][v % 3]),
    ];
    [14, 30, 90].into_iter().flat_map(move |players| {
        spellings.map(|spell| {
            let mut random = ChaCha8Rng::seed_from_u64(players as u64);
            let ids: Vec<_> = (0..players).map(spell).collect();
            let random_edge = |v: usize| sorted_edge(&ids[v], &ids[random.next_u32() as usize % v]);
            let edges = (1..players).chain(players / 2..players).map(random_edge).collect();
            (ids, edges)
        })
    })
}

/// A row for each edge, after the `top`. In `row`, A and B are its ends, N is its number, T a time,
/// G its group, W a small whole weight and F a fraction.
fn write_edge_list(top: &str, row: &str, edges: &Edges) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let line = |(number, [a, b]): (usize, &[String; 2])| {
        let cell = |letter| match letter {
            'A' => a.clone(),
            'B' => b.clone(),
            'N' => (number + 1).to_string(),
            'T' => (31_220 + number / 2 * 20).to_string(),
            'G' => (1 + 2 * number / edges.len()).to_string(),
            'W' => (1 + random.next_u32() % 4).to_string(),
            'F' => format!("0.{}5", random.next_u32() % 100),
            other => other.into(),
        };
        row.chars().map(cell).collect::<String>() + "\n"
    };
    top.to_owned() + &edges.iter().enumerate().map(line).collect::<String>()
}

/// `settings` and one hint applied, which names each setting in backticks.
fn apply_hint(settings: &Settings, hint: &str) -> Settings {
    let mut settings = settings.clone();
    for setting in hint.split('`').skip(1).step_by(2) {
        match setting.split_once(" = ").unwrap_or((setting, "")) {
            ("columns", list) => {
                let mut columns = list.split(',').map(String::from);
                settings.columns = columns.next().zip(columns.next()).map(Into::into);
                settings.more_columns = columns.collect();
            }
            ("input_format", format) => settings.input_format = format.parse().ok(),
            ("min_weight", min_weight) => settings.min_weight = min_weight.parse().ok(),
            ("weight", column) => settings.weight = Some(column.into()),
            ("missing", code) => settings.missing = Some(code.into()),
            ("skip_lines", lines) => settings.skip_lines = lines.parse().unwrap(),
            ("two_mode", _) => settings.two_mode = true,
            ("header", flag) => settings.header = flag.parse().ok(),
            other => panic!("unexpected advice {other:?} in {hint}"),
        }
    }
    settings
}

/// Reads `text`, and follows the first hint of each error, up to `max_rejections`.
#[track_caller]
fn assert_reads(text: &str, max_rejections: usize, ids: &[String], edges: &Edges) {
    let mut settings = Settings::default();
    for _ in 0..max_rejections {
        if let Err(error) = settings.network_from_bytes(text) {
            let message = error.to_string();
            let hint = &message[message.find('`').expect(&message)..];
            settings = apply_hint(
                &settings,
                hint.split([';']).next().unwrap().split(" if ").next().unwrap(),
            );
        }
    }
    let top = String::from_iter(text.split_inclusive('\n').take(12));
    let network =
        settings.network_from_bytes(text).unwrap_or_else(|error| panic!("{error}\n{top}"));
    let actual: Edges =
        network.edges().map(|(a, b)| sorted_edge(network.id(a), network.id(b))).collect();
    assert!(
        network.players() == ids.len() && actual == *edges,
        "{:?} {:?}\n{top}",
        settings.columns,
        settings.input_format
    );
}

#[test]
fn ordinary_and_labelled_edge_lists_need_no_option() {
    for (top, row) in [
        ("", "A B W"),
        ("", "A,B,F"),
        ("", "A\tB\tT"),
        ("", "A B N"),
        ("", "A,B,W,T"),
        ("", "A B 2020-01-0W"),
        ("", "A,B,kin"),
        ("% sym positive\n", "A B W T"),
        ("# Undirected graph\n# FromNodeId\tToNodeId\n", "A\tB"),
        ("# timestamp,user_a,user_b,rssi\n", "T,A,B,-W0"),
        ("time,contact_a,contact_b\n", "T,A,B"),
        ("i,j,choice1,choice2\n", "A,B,W,W"),
        ("u,v,w\n", "A,B,W"),
        ("from,to,start,end\n", "A,B,T,T9"),
        ("from,to,x1,x2\n", "A,B,F,F"),
        ("from,to,name1,name2\n", "A,B,pA,pB"),
        ("source,target,from,to\n", "A,B,199W,200W"),
        ("t,i,j\n", "T,A,B"),
        ("t\ti\tj\tCi\tCj\n", "T\tA\tB\tnurse\tclassW"),
        (",contact_time,day,id1,id2\n", "N,T,22,A,B"),
        ("timestamp,caller,callee,duration\n", "T,A,B,W0"),
        ("village,hh1,hh2\n", "G,A,B"),
        ("\"from\" \"to\" \"weight\"\n", "\"N\" A B W"),
        ("\"V1\"\t\"V2\"\n", "\"N\"\tA\tB"),
        ("\"\";\"V1\";\"V2\"\n", "\"N\";A;B"),
        (",Unnamed: 0,a,b\n", "N,N,A,B"),
        ("Source,Target,Type,Id,Label,Weight\n", "A,B,Undirected,N,,F"),
    ] {
        random_networks().for_each(|(ids, edges)| {
            assert_reads(&write_edge_list(top, row, &edges), 0, &ids, &edges)
        });
    }
}

#[test]
fn first_hint_finds_endpoints_in_other_columns() {
    for (top, row) in [
        ("", "T A B"),
        ("", "T\tA\tB\tnurse\tclassW"),
        ("", "2020-01-0W,A,B"),
        ("", "\"N\" A B"),
        ("", "\"N\" A B F"),
        ("", "A,F,B"),
        ("", "A\tpp\tB"),
        ("from to\n", "N A B"),
        ("onset,terminus,tail,head\n", "N,N0,A,B"),
        ("start,end,id1,id2\n", "N,N0,A,B"),
        ("start,end,pupil,friend\n", "2020-01-0W,2020-02-0W,A,B"),
        ("person1,person2,from,to\n", "A,B,199W,200W"),
        ("pupil,friend,from,to\n", "A,B,199W,200W"),
        ("school,pupil,friend\n", "G,A,B"),
        ("id1,role1,id2,role2\n", "A,rankW,B,rankW"),
    ] {
        random_networks().for_each(|(ids, edges)| {
            assert_reads(&write_edge_list(top, row, &edges), 1, &ids, &edges)
        });
    }
}

#[test]
fn lists_of_neighbours_surveys_and_all_pairs_are_never_taken_for_edges() {
    for (ids, edges) in random_networks() {
        let named = |id: &String| {
            edges.iter().filter(|edge| edge[0] == *id).map(|edge| &*edge[1]).collect::<Vec<_>>()
        };
        let rows = |row: &dyn Fn(&String) -> String| {
            ids.iter().map(|id| row(id) + "\n").collect::<String>()
        };
        let lists = |after: &str, gap: &str| {
            rows(&|id| match named(id).join(gap) {
                others if others.is_empty() => id.clone(),
                others => format!("{id}{after}{gap}{others}"),
            })
        };
        let slots = ids.iter().map(|id| named(id).len()).max().unwrap();
        let survey = |first: &str, stem: &str, about: &str, nobody| {
            let header: String = (1..=slots).map(|place| format!(",{stem}{place}")).collect();
            format!("{first}{header}\n")
                + &rows(&|id| {
                    let mut others = named(id);
                    others.resize(slots, nobody);
                    format!("{id},{about}{}", others.join(","))
                })
        };
        let pairs = |top: &str, cells: [&str; 2]| {
            let row = |a: &String, b: &String| {
                format!("{a},{b},{}", cells[usize::from(edges.contains(&sorted_edge(a, b)))])
            };
            top.to_owned()
                + &rows(&|a| ids.iter().map(|b| row(a, b)).collect::<Vec<_>>().join("\n"))
        };
        let ends = |side: usize| {
            edges.iter().map(|edge| &*edge[side]).collect::<Vec<_>>().join(",") + "\n"
        };
        for text in [
            lists("", ";"),
            lists("", " "),
            lists("\tpp", "\t"),
            rows(&|id| format!("{id}: {}", named(id).join(" "))),
            rows(&|id| format!("{id}: {}", named(id).join(", "))),
            rows(&|id| format!("{id}:{}", named(id).join(","))),
            rows(&|id| format!("{id}: [{}]", named(id).join(", "))),
            rows(&|id| format!("{id}\t{}", named(id).join(","))),
            "id,friends\n".to_owned() + &rows(&|id| format!("{id},{}", named(id).join(";"))),
            "pupil,friends\n".to_owned()
                + &rows(&|id| format!("{id},\"{}\"", named(id).join(", "))),
            survey("ego", "friend", "", ""),
            survey("id,age,sex", "nom_", "12,F,", "NA"),
            survey("Kind", "Freund", "", "-9"),
            pairs("", ["0", "1"]),
            pairs("from,to,knows\n", ["FALSE", "TRUE"]),
            pairs("from,to,weight\n", ["0", "0.25"]),
            pairs("", ["", "1"]),
            pairs("ego,alter,tie\n", ["NA", "1"]),
            pairs("ego,alter,friend\n", ["N", "Y"]),
            pairs("ego,alter,friend\n", ["2", "1"]),
            pairs("ego,alter,friend\n", ["nein", "ja"]),
            pairs("from,to,distance,married\n", ["2.5,0", "1.5,1"]),
            ends(0) + &ends(1),
        ] {
            assert_reads(&text, 2, &ids, &edges);
        }
    }
}

#[test]
fn the_sides_of_a_two_mode_network_stay_apart() {
    let apart = "left:1|right:1|right:2|left:2: left:1-right:1 left:1-right:2 right:2-left:2";
    let two_mode = |text| read_outcome(&settings_with(|settings| settings.two_mode = true), text);
    assert_all_read(&[("% bip unweighted\n1 1\n1 2\n2 2\n", apart)]);
    assert_all_rejected(&[
        ("user,movie,rating\n1,1,5\n1,2,3\n2,2,4\n", "--two-mode"),
        ("student,course\n1,1\n1,2\n2,2\n3,1\n4,2\n5,1\n6,1\n", "--two-mode"),
    ]);
    assert_eq!(two_mode("user,movie,rating\n1,1,5\n1,2,3\n2,2,4\n"), apart);
    assert_eq!(two_mode("ann club\nbob club\n"), "ann|club|bob: ann-club club-bob");
    assert_eq!(two_mode(",x,y,z\na,1,0,0\nb,1,1,0\nc,0,0,1\n"), "a|b|c|x|y|z: a-x b-x b-y c-z");
    let matrix = settings_with(|settings| {
        (settings.two_mode, settings.input_format) = (true, "matrix".parse().ok())
    });
    for settings in [matrix, Settings::default()] {
        assert_eq!(
            read_outcome(&settings, ",x,y\na,1,0\nb,1,1\nc,0,1\n"),
            "a|b|c|x|y: a-x b-x b-y c-y"
        );
    }
    assert_eq!(
        two_mode("%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 2\n"),
        "left:1|right:1|right:2: left:1-right:2"
    );
}

#[test]
fn low_weight_edges_and_small_components_are_dropped_on_request() {
    let heavy =
        |text| read_outcome(&settings_with(|settings| settings.min_weight = Some(2.0)), text);
    for text in [
        "1 2 2\n2 3 1.5\n",
        "from,to,year,weight\n1,2,1,2\n2,3,5,1\n",
        "1 2 {'weight': 3}\n2 3 {'weight': 1}\n",
        "0,2,0,\n2,0,0.5,\n0,0.5,0,\n",
        "*Vertices 3\n*Edges\n1 2 2\n2 3\n",
        "3 2 1\n2 2\n1 2 3 1\n2 1\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2\n3 2 1\n",
        "graph [ node [id 1] node [id 2] node [id 3] edge [source 1 target 2 value 2] edge [source 2 target 3 value 1] ]",
    ] {
        assert_eq!(heavy(text), "1|2|3: 1-2", "{text}");
    }
    assert!(heavy("a b\nb c\n").contains("no edge has a weight"));
    assert!(heavy("from,to,calls,texts\na,b,1,2\nb,c,2,1\n").contains("`weight = 3`"));
    assert!(read_notes("a b 2\nb c 1\n").contains("ignored 2 weights"));
    let largest = settings_with(|settings| settings.largest_component = true);
    assert_eq!(read_outcome(&largest, "x y\na b\nb c\n"), "a|b|c: a-b b-c");
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_way_to_convert_it() {
    assert_all_rejected(&[
        ("digraph {\na -> b\n}\n", "DOT...gv2gml"),
        ("dl n=2\ndata:\n0 1\n1 0\n", "UCINET DL...Pajek"),
        ("1 a\n2 b\n#\n1 2\n", "TGF...GraphML"),
        ("DQc\n", "graph6...read_graph6"),
        ("PK\x03\x04xl/workbook.xml", "xlsx...cannot be read"),
        ("PK\x03\x04", "zip...unzip"),
        ("BZh91AY&SY", "bz2...bzip2 -dk"),
    ]);
    assert!(read_outcome(&Settings::default(), b"\xfd7zXZ\0").contains("xz -dk"));
}

#[test]
fn survey_respondent_and_nominee_columns_are_found_in_any_position() {
    for (top, row, max_rejections) in [
        ("Timestamp,Your name,Friend 1,Friend 2,Friend 3", "2024-01-01 10:N,E,P", 0),
        ("class,id,friend1,friend2,friend3", "W,E,P", 0),
        ("ResponseId,student,friend1,friend2,friend3", "R_N,E,P", 0),
        ("friend1,friend2,friend3,id", "P,E", 0),
        ("id,friend_a,friend_b,friend_c", "E,P", 0),
        ("id,1st friend,2nd friend,3rd friend", "E,P", 0),
        ("id,q1,q2,friend1,friend2,friend3", "E,W,W,P", 0),
        ("id,best,second,third", "E,P", 1),
        ("date,id,best,second,third", "2024-01-N,E,P", 1),
    ] {
        for players in [8, 40] {
            let ids: Vec<_> = (1..=players).map(|v| v.to_string()).collect();
            let (mut text, mut edges) = (format!("{top}\n"), Edges::new());
            for (v, id) in ids.iter().enumerate() {
                let slots = [2, 4, 6].map(|step| &*ids[(v + step) % players]);
                edges.extend(slots.map(|other| sorted_edge(id, other)));
                let row = row.replace('N', &(v + 10).to_string()).replace('E', id);
                text += &row.replace('W', &ids[v % 5]).replace('P', &slots.join(","));
                text += "\n";
            }
            assert_reads(&text, max_rejections, &ids, &edges);
        }
    }
    assert_all_rejected(&[(
        "seat,pupil,friend1,friend2\n1,2,3,4\n2,4,5,1\n3,1,4,5\n4,5,2,3\n5,3,1,2\n",
        "--columns 1,3,4...--columns 2,3,4",
    )]);
}

#[test]
fn two_valued_column_is_rejected_only_in_an_all_pairs_list() {
    let ring = "1|2|3|4|5: 1-2 1-5 2-3 3-4 4-5";
    assert_all_read(&[
        ("from,to,same_sex\n1,2,1\n2,3,0\n3,4,0\n4,5,1\n5,1,1\n", ring),
        ("a b 1\nb c 2\nc a 2\na b 2\n", "a|b|c: a-b a-c b-c"),
    ]);
    let all = "from,to,tie\na,b,3\na,c,NA\na,d,\nb,c,2\nb,d,NA\nc,d,5\n";
    assert_all_rejected(&[(
        all,
        "every pair...--weight 3...--min-weight 2...--missing NA...--unweighted",
    )]);
    assert_eq!(read_with(all, "--weight 3 --min-weight 2 --missing NA"), "a|b|c|d: a-b b-c c-d");
    assert_eq!(read_with(all, "--weight tie=3"), "a|b|c|d: a-b");
    assert_eq!(read_with(all, "--unweighted"), "a|b|c|d: a-b a-c a-d b-c b-d c-d");
}

#[test]
fn rows_of_distinct_names_may_be_stars_and_are_rejected() {
    let mut settings = bnpg::read::Settings::default();
    (settings.benefit, settings.cost) = (Some("linear".parse().unwrap()), Some(1.into()));
    for text in ["hub,a,b\n", "hub a b c\n", ",ann,bob,eve\n", "hub,a,b\nx,y,z\n"] {
        let error = settings.game_from_bytes(text).unwrap_err().to_string();
        assert!(error.contains("adjlist"), "{text}: {error}");
    }
    assert_eq!(settings.game_from_bytes("a,b,kin\nc,d,kin\n").unwrap().players(), 4);
    assert_eq!(settings.game_from_bytes("ann,bob,2\n").unwrap().players(), 2);
    settings.input_format = Some(bnpg::read::Format::AdjacencyList);
    assert_eq!(settings.game_from_bytes("hub,a,b\n").unwrap().network().edge_count(), 2);
}
