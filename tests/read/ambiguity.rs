//! Tables and files that are easily misread. Each is read correctly, by default or by following its hints.

use crate::common::TestDirectory;
use crate::{
    assert_all_read, assert_all_rejected, parse_hints, read_outcome, read_with, settings_with,
};
use bnpg::read::Settings;

/// The options of each hint in the rejection of `text`.
fn find_hints(text: &str) -> Vec<String> {
    parse_hints(&TestDirectory::new().pipe(text, "classify -").assert_exit_code(2).stderr)
}

/// What each hint in the rejection of `text` leads to.
fn follow_hints(text: &str) -> Vec<String> {
    find_hints(text).iter().map(|options| read_with(text, options)).collect()
}

fn follow_first_hint(text: &str) -> String {
    read_with(text, &find_hints(text)[0])
}

const PATH: &str = "a|b|c: a-b b-c";

#[test]
fn matrix_totals_and_annotations_are_not_players() {
    for text in [
        ",a,b,c,Total\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\nTotal,1,2,1,4\n",
        ",a,b,c,Sum\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\nSum,1,2,1,\n",
        ",a,b,c,Summe\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\nSumme,1,2,1,4\n",
        ",a,b,c,All\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\n",
        ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nTotal,1,2,1\n",
        "name,age,a,b,c\na,31,0,1,0\nb,45,1,0,1\nc,27,0,1,0\n",
        "no,name,a,b,c,note\n1,a,0,1,0,x\n2,b,1,0,1,\n3,c,0,1,0,y\n",
        "a b c Total\na 0 1 0 1\nb 1 0 1 2\nc 0 1 0 1\n",
        ",Ann,Bob,Cy\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
        ",a,b,c\n0,0,1,0\n1,1,0,1\n2,0,1,0\n",
    ] {
        assert_eq!(follow_first_hint(text), PATH, "{text}");
    }
    assert_eq!(follow_first_hint("0 1 0 1\n1 0 1 2\n0 1 0 1\n1 2 1 4\n"), "1|2|3: 1-2 2-3");
    let two_kinds = ",x,y,z\na,1,0,1\nb,1,1,0\nTotal,2,1,1\n";
    assert_eq!(follow_first_hint(two_kinds), "a|b|x|y|z: a-x a-z b-x b-y");
    // These sums are a coincidence, as the corner shows.
    assert_all_read(&[("0 1 0 1\n1 0 1 2\n0 1 0 1\n1 2 1 0\n", "1|2|3|4: 1-2 1-4 2-3 2-4 3-4")]);
    for total in ["Total,,5", "Summe,,5", "Total,Total,5", ",,5"] {
        assert_eq!(follow_first_hint(&format!("a,b,2\nb,c,3\n{total}\n")), PATH, "{total}");
    }
    assert_eq!(follow_first_hint("1,2\n2,3\nAnzahl,2\n"), "1|2|3: 1-2 2-3");
}

#[test]
fn an_edge_that_is_spelt_like_the_header_stays() {
    assert_eq!(read_with("0,1\n0,1\n", "--header yes"), "0|1: 0-1");
    assert_eq!(read_with("a,b\na,b\nb,c\n", "--header yes"), "b|c|a: b-c b-a");
}

#[test]
fn rows_and_columns_are_dropped_by_name_or_number() {
    let text = "note,from,to\nx,a,b\ny,b,c\nsum,2,2\n";
    assert_eq!(read_with(text, "--drop-rows sum --drop-columns note"), PATH);
    assert_eq!(read_with(text, "--drop-rows 4 --drop-columns 1 --columns 1,2"), PATH);
    TestDirectory::new().pipe(text, "classify - --drop-rows 9").assert_rejected(&["no row \"9\""]);
    TestDirectory::new()
        .pipe(text, "classify - --drop-columns age")
        .assert_rejected(&["no column \"age\""]);
}

#[test]
fn labels_say_whether_a_matrix_has_one_kind_of_player() {
    let web = ",b,c,d\na,1,0,0\nb,0,1,0\nc,0,0,1\n";
    assert_eq!(follow_first_hint(web), "a|b|c|d: a-b b-c c-d");
    assert_eq!(
        read_with(web, "--input-format matrix --directed --reverse"),
        "a|b|c|d: b-a c-b d-c"
    );
    let tall = String::from_iter((0..150).map(|row| format!("p{row},{},{},0\n", row % 2, row % 3)));
    assert!(
        read_outcome(&Settings::default(), format!("plant,x,y,z\n{tall}"))
            .ends_with("p149-x p149-y")
    );
    assert_all_read(&[
        (",A.B,X7,c\nA B,0,1,0\n7,1,0,1\nc,0,1,0\n", "A B|7|c: A B-7 7-c"),
        (",a,b,c\na,-,-,-\nb,1,-,-\nc,0,1,-\n", PATH),
        ("0 1 0\nNA 0 1\nNA NA 0\n", "1|2|3: 1-2 2-3"),
    ]);
    assert_eq!(
        read_with(",a,b,c\na,0,1,0\nb,NA,0,1\nc,NA,NA,0\n", "--directed"),
        "a|b|c: a-b b-a b-c c-b"
    );
}

#[test]
fn leading_time_column_is_not_an_endpoint_in_a_short_table() {
    let contacts = "31220 1558 1567\n31220 1560 1570\n31240 1567 1574\n31260 1560 1567\n";
    assert_eq!(
        follow_first_hint(contacts),
        "1558|1560|1567|1570|1574: 1558-1567 1560-1567 1560-1570 1567-1574"
    );
}

#[test]
fn ids_that_restart_in_each_group_stay_distinct() {
    let apart = "1:1|1:2|1:3|2:1|2:2|2:3: 1:1-1:2 1:2-1:3 2:1-2:2 2:1-2:3";
    let villages = "village,from,to\n1,1,2\n1,2,3\n2,1,2\n2,1,3\n";
    assert_eq!(follow_hints(villages), [apart, "1|2|3: 1-2 1-3 2-3"]);
    let survey = "class,id,friend1,friend2\n1,1,2.0,\n1,2,1.0,3.0\n1,3,,\n2,1,2.0,3.0\n2,2,,\n";
    assert_eq!(follow_first_hint(survey), apart);
    let directory = TestDirectory::new();
    directory.pipe(villages, "classify - --columns 2,3").assert_rejected(&["--group-by 1"]);
    directory.write("costs.csv", "village,id,cost\n2,1,7\n");
    let line = "convert - --group-by village --players costs.csv --benefit linear --cost 1";
    let game =
        Settings::default().game_from_bytes(directory.pipe(villages, line).ok().stdout).unwrap();
    assert_eq!([0, 3].map(|player| game.cost(player).to_string()), ["1", "7"]);
}

#[test]
fn player_table_is_previewed_without_a_wrong_hint() {
    let staff = "id,name,age\n1,Ann,31\n2,Bob,45\n3,Cy,27\n4,Di,52\n";
    let error = TestDirectory::new()
        .pipe(staff, "classify -")
        .assert_rejected(&["describe one player"])
        .stderr;
    assert!(error.contains("\n  [1]  [2]   [3]\n  id   name  age\n  1    Ann   31\n"), "{error}");
    assert!(!error.contains("give --"), "{error}");
    let bosses = "name,office,boss\na,x,\nb,y,a\nc,x,b\n";
    assert_eq!(follow_first_hint(bosses), PATH);
}

#[test]
fn one_network_of_several_is_chosen_by_number_or_name() {
    let gml = |name: &str, end| {
        format!(
            "graph [ name \"{name}\" node [id 1] node [id {end}] edge [source 1 target {end}] ]\n"
        )
    };
    let graphml = |name: &str, end| {
        format!(
            "<graph id='{name}'><node id='1'/><node id='{end}'/><edge source='1' target='{end}'/></graph>"
        )
    };
    let pajek = |name: &str, end| {
        format!(
            "*Network {name}\n*Vertices 2\n1 1\n2 {end}\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n1\n"
        )
    };
    for text in [
        gml("early", 2) + &gml("late", 3),
        format!("<graphml>{}{}</graphml>", graphml("early", 2), graphml("late", 3)),
        pajek("early", 2) + &pajek("late", 3),
    ] {
        assert_eq!(follow_hints(&text), ["1|2: 1-2", "1|3: 1-3"]);
        assert_eq!(read_with(&text, "--graph late"), "1|3: 1-3");
        TestDirectory::new()
            .pipe(&text, "classify - --graph 3")
            .assert_rejected(&["there is no", "\"late\""]);
    }
}

#[test]
fn tool_specific_conventions_are_followed() {
    let directed = settings_with(|settings| settings.directed = true);
    let file = |name: &str| {
        std::fs::read(crate::common::repository_path(&format!("tests/data/inputs/{name}"))).unwrap()
    };
    assert_eq!(read_outcome(&directed, file("gephi.json")), "hub|ann|bob: hub-ann hub-bob");
    assert_eq!(read_outcome(&directed, file("gephi-mixed.gml")), "a|b|c: a-b b-a b-c");
    let mixed = r#"{"options": {"type": "mixed"}, "nodes": [{"key": "a"}, {"key": "b"}, {"key": "c"}],
        "edges": [{"source": "a", "target": "b", "undirected": true}, {"source": "b", "target": "c"}]}"#;
    assert_eq!(read_outcome(&directed, mixed), "a|b|c: a-b b-a b-c");
    assert_all_rejected(&[
        (
            r#"{"nodes": [{"uid": "1"}, {"uid": "0"}], "edges": [{"source": "0", "target": "1"}]}"#,
            "no ids",
        ),
        ("sp|P1 pp sp|P2\nsp|P2 pp sp|P3\n", "--delimiter space"),
    ]);
    assert_eq!(read_with("a,pp,b\nb,pp,c\n", "--input-format sif"), PATH);
}

#[test]
fn the_ids_of_a_player_table_are_never_guessed_wrongly() {
    let directory = TestDirectory::new();
    let costs = |table: &str, options: &str| {
        directory.write("table.csv", table);
        directory.pipe(
            "0 1\n1 2\n",
            &format!("convert - --benefit linear --players table.csv {options}"),
        )
    };
    let listed = |table, options| {
        let game = Settings::default().game_from_bytes(costs(table, options).ok().stdout).unwrap();
        String::from_iter((0..game.players()).map(|player| game.cost(player).to_string()))
    };
    for table in [
        "hh,age,cost\n2,40,7\n0,41,5\n1,42,6\n",
        ",node,cost\n0,2,7\n1,0,5\n2,1,6\n",
        "name,hh,cost\ncy,2,7\nann,0,5\nbob,1,6\n",
        ",label,cost\n0,1,5\n1,1,6\n2,0,7\n",
    ] {
        assert_eq!(listed(table, ""), "567", "{table}");
    }
    costs(",hh,cost\n0,2,7\n1,0,5\n2,1,6\n", "")
        .assert_rejected(&["\"the index\", \"hh\"", "name the right one id"]);
    let more = "id,cost\n9.0,8\n0,5\n1,6\n2,7\n";
    costs(more, "").assert_rejected(&["only in the table: \"9\"", "--add-isolates"]);
    assert_eq!(listed(more, "--add-isolates"), "5678");
    assert_eq!(listed(more, "--add-isolates --largest-component"), "567");
    costs("id,cost\np0,5\n", "--add-isolates --cost 1").assert_rejected(&["none of \"p0\""]);
}

#[test]
fn each_ambiguity_is_an_error_with_hints_for_both_readings() {
    for (text, expected) in [
        (
            "teacher pupil\nann bob\nbob eve\n",
            [
                "ann|bob|eve: ann-bob bob-eve",
                "teacher|pupil|ann|bob|eve: teacher-pupil ann-bob bob-eve",
            ],
        ),
        (
            "ann,bob\nBob.,eve\n",
            ["ann|bob|eve: ann-bob bob-eve", "ann|bob|Bob.|eve: ann-bob Bob.-eve"],
        ),
        ("007 8\n7 9\n", ["007|8|9: 007-8 007-9", "007|7|8|9: 007-8 7-9"]),
        ("ann,bob\nbob,NA\n", ["ann|bob: ann-bob", "ann|bob|NA: ann-bob bob-NA"]),
        ("1,2\n2,.\n3,2\n", ["1|2|3: 1-2 2-3", "1|2|.|3: 1-2 2-. 2-3"]),
        ("source,target\n#go,al\nal,bo\n", ["al|bo: al-bo", "#go|al|bo: #go-al al-bo"]),
        (
            "1 1\n1 2\n2 3\n",
            [
                "left:1|right:1|right:2|left:2|right:3: left:1-right:1 left:1-right:2 left:2-right:3",
                "1|2|3: 1-2 2-3",
            ],
        ),
        ("a,b\nsource,target\nc,d\n", ["c|d: c-d", "a|b|source|target|c|d: a-b source-target c-d"]),
        (
            ",friend1,friend2\n0,1,2\n1,2,3\n2,3,0\n3,0,1\n",
            ["0|1|2|3: 0-1 0-2 0-3 1-2 1-3 2-3", "0|1|2|3: 0-1 0-3 1-2 2-3"],
        ),
    ] {
        assert_eq!(follow_hints(text), expected, "{text}");
    }
    assert_eq!(follow_first_hint("Our friends\na,b\nb,c\n"), PATH);
    assert_all_rejected(&[("from,to\na,b\n,c\n", "line 3...merged cell")]);
    let tie =
        read_outcome(&settings_with(|settings| settings.largest_component = true), "a b\nc d\n");
    assert!(tie.contains("2 components have 2 players"), "{tie}");
}

#[test]
fn labels_separator_lines_and_subtotals_are_not_players() {
    for (text, expected) in [
        ("0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "1|2|3: 1-2 2-3"),
        ("0,11,12,13\n11,0,1,0\n12,1,0,1\n13,0,1,0\n", "11|12|13: 11-12 12-13"),
        ("source  target\n------  -------\na  b\nb  c\n", PATH),
        ("source,target,weight\na,b,2\na Total,,2\nb,c,3\nb Total,,3\n", PATH),
        (",a,b,c\na,0,1,Inf\nb,1,0,1\nc,Inf,1,0\n", PATH),
    ] {
        assert_eq!(follow_first_hint(text), expected, "{text}");
    }
    let pivot = "source,target,weight\na,b,2\na,Total,2\nb,Total,3\nb,c,3\n";
    assert_eq!(follow_first_hint(pivot), PATH);
    let crosstab = "from,2,3,4\n1,1,0,0\n2,0,1,0\n3,0,0,1\n";
    assert_eq!(follow_first_hint(crosstab), "1|2|3|4: 1-2 2-3 3-4");
    assert_all_read(&[
        ("\"V1\",\"V2\",\"V3\"\n0,1,0\n1,0,1\n0,1,0\n", "V1|V2|V3: V1-V2 V2-V3"),
        ("% bip unweighted\n1 5\n2 6\n3 7\n3 8\n", "1|2|3|5|6|7|8: 1-5 2-6 3-7 3-8"),
    ]);
    assert_all_rejected(&[
        ("from,to\n1.23457E+17,1.23458E+17\n", "rounded number"),
        ("Id,Label\n1,Ann\n2,Bob\n", "describe one player"),
    ]);
}

#[test]
fn ignoring_declared_counts_keeps_the_declared_directions() {
    let text = "# Directed graph: x\n# Nodes: 5 Edges: 2\n1 2\n2 3\n";
    let line = format!("classify - {}", find_hints(text)[0]);
    TestDirectory::new().pipe(text, &line).assert_rejected(&["--undirected"]);
}

const NUMBER_ROWS: &str = "1,2\n2,3\n3,1\n4,2\n5,3\n";

#[test]
fn a_column_that_is_named_as_a_quantity_is_an_end_only_by_option() {
    let forced = settings_with(|settings| settings.input_format = "edges".parse().ok());
    for (header, name) in [
        ("target,weight", "weight"),
        ("Weight,target", "Weight"),
        ("source,time", "time"),
        ("id,year", "year"),
        ("from,sign", "sign"),
        ("user,rating", "rating"),
        ("id,cost", "cost"),
        ("node,distance", "distance"),
        ("age1,age2", "age1"),
        ("# target,weight", "weight"),
    ] {
        let text = format!("{header}\n{NUMBER_ROWS}");
        let cause = format!("the header {name:?} names a weight, a time or another quantity");
        assert_all_rejected(&[(&text, &format!("{cause}...--columns 1,2"))]);
        assert!(read_outcome(&forced, &*text).contains(&cause), "{header}");
        assert_eq!(read_with(&text, "--columns 1,2"), "1|2|3|4|5: 1-2 1-3 2-3 2-4 3-5");
    }
    assert_all_rejected(&[
        (",target,weight\n1,2,1\n2,3,1\n3,1,2\n4,2,3\n", "\"weight\" names...--columns 1,2"),
        ("source,weight,time\n1,2,1\n2,3,1\n3,1,2\n4,2,3\n", "\"weight\" names"),
    ]);
    let lists = settings_with(|settings| settings.input_format = "adjlist".parse().ok());
    let message = read_outcome(&lists, "id,friend,weight\n1,2,5\n2,3,7\n");
    assert!(message.contains("not players; give `drop_columns = 3`"), "{message}");
}

#[test]
fn names_of_vertices_and_indices_are_ends() {
    for header in ["v,w", "s,t", "row,col", "source_index,target_index", "team1,team2"] {
        let text = format!("{header}\n{NUMBER_ROWS}");
        assert_eq!(read_with(&text, ""), "1|2|3|4|5: 1-2 1-3 2-3 2-4 3-5", "{header}");
    }
}

#[test]
fn a_column_of_groups_is_an_end_only_as_a_second_kind_or_among_groups() {
    let text = "person,team\nann,red\nbob,red\n";
    assert_all_rejected(&[
        (text, "\"team\" names groups...--two-mode"),
        (&format!("node,village\n{NUMBER_ROWS}"), "\"village\" names groups"),
    ]);
    assert_eq!(read_with(text, "--two-mode"), "ann|red|bob: ann-red red-bob");
    let matches = "team,opponent\nred,blue\nblue,green\n";
    assert_eq!(read_with(matches, "--header yes"), "red|blue|green: red-blue blue-green");
}

#[test]
fn a_column_named_index_may_hold_the_respondents_of_a_survey() {
    let text = "index,friend1,friend2\n11,12,13\n12,13,14\n13,14,11\n14,11,13\n";
    assert_eq!(find_hints(text), ["--columns 1,2,3", "--columns 2,3"]);
}

#[test]
fn a_word_for_the_first_weight_does_not_make_a_header() {
    assert_all_read(&[
        ("1,2,n/a\n2,3,2\n3,4,1.5\n", "1|2|3|4: 1-2 2-3 3-4"),
        ("0,1,weight\n2,3,2\n3,4,1.5\n", "2|3|4: 2-3 3-4"),
    ]);
    assert_all_rejected(&[("ann,bob,#DIV/0!\neve,dan,2\ndan,joe,1.5\n", "could be a header")]);
    let text = "1,2,about 3\n2,3,2\n3,4,1.5\n4,2,1\n5,4,1\n";
    assert_eq!(find_hints(text), ["--header yes", "--header no"]);
    assert_eq!(read_with(text, "--header yes"), "2|3|4|5: 2-3 2-4 3-4 4-5");
}

#[test]
fn a_last_row_with_one_id_does_not_make_a_matrix() {
    let text = "source,target,type,weight\nann,bob,kin,1\nbob,eve,kin,2\njoe,,,\n";
    assert_all_read(&[(text, "ann|bob|eve|joe: ann-bob bob-eve")]);
}

#[test]
fn a_header_of_an_end_and_a_weight_is_no_edge() {
    assert_all_rejected(&[("target,weight\na,1\n", "\"weight\" names a weight")]);
}
