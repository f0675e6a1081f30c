//! Edge lists.

use crate::{assert_all_read, assert_all_rejected, read_notes, read_outcome, settings_with};

const NUMBERS: &str = "1|2|3: 1-2 2-3";
const NAMES: &str = "ann|bob|eve: ann-bob bob-eve";

#[test]
fn delimiters_headers_titles_and_extra_columns_change_nothing() {
    let numbers = [
        "1 2\n2 3",
        "  3\t2 \n\n1   2\n",
        "% sym\n#a comment\n#3 1\n1 2 1 99\n2 3 1 98\n",
        "1 2 # first\n2 3 #second\n",
        "1 2\n2 3 0.5\n",
        "1\t2 0.5\n2\t3 0.5\n",
        "1 2 0,5\n2 3 1,5\n",
        "1;2;0,5\n2;3;1,5\n",
        "1, 2\n2, 3\n",
        "1|2\n2|3\n",
        "1.0,2\n2.000e+00,3.0\n",
        "u v\n1 2\n2 3\n",
        "time,i,j\n20,1,2\n40,2,3\n",
        "from,to\n1,2\n2,3\n",
        "The roads of 2024\n1 2\n2 3\n",
        "Roads\nhere there\n1 2\n2 3\n",
        ",u,v\n0,1,2\n1,2,3\n",
        "1e+00,2\n2,3\n",
    ];
    assert_all_read(&numbers.map(|text| (text, NUMBERS)));
    let names = [
        "ann bob {}\nbob eve {'weight': 2, 'kind': \"a, b\"}\n",
        "ann,bob,{'a': 1, 'b': 2}\nbob,eve,{}\n",
        "ann bob\nbob eve 2\n",
        " SOURCE ; Target \n\n;\nann ; bob\nbob;eve;\n",
        "Friends, 2024\n\nid;to;from\n1;bob;ann\n2;eve;bob\n",
        "Our friends\n\nann,bob\nbob,eve\n",
        "Who knows whom\n\nann bob\nbob eve\n",
        "sep=;\nann;bob\nbob;eve\n",
        "\"\",\"from\",\"to\"\n\"1\",\"ann\", \"bob\"\n\"2\",\"bob\",\"eve\"\n",
        ",,\n,source,target\n,ann,bob\n,bob,eve\n",
        "#source,target\nann,bob\nbob,eve\n",
        "source,target\nann,bob\nsource,target\nbob,eve\n",
        "source,target,note\nann,bob,\"two\nlines; really\"\nbob,eve,\n",
        "node_1,node_2\nann,bob\nbob,eve\n",
        "who,whom,calls\nann,bob,3\nbob,eve,4\n",
        "#my network\nann bob\nbob eve\n",
    ];
    assert_all_read(&names.map(|text| (text, NAMES)));
}

#[test]
fn ids_are_kept_as_written_and_none_is_invented() {
    assert_all_read(&[
        ("900000000 4000000000000\n", "900000000|4000000000000: 900000000-4000000000000"),
        ("10 9\n5 5\n", "5|9|10: 9-10"),
        ("007 8\n", "007|8: 007-8"),
        ("a b\nc d\ne\n", "a|b|c|d|e: a-b c-d"),
        ("a1,a2\nb1,b2\n", "a1|a2|b1|b2: a1-a2 b1-b2"),
        ("v1,v2\nv3,v4\n", "v1|v2|v3|v4: v1-v2 v3-v4"),
        ("C# F#\n", "C#|F#: C#-F#"),
        ("#a #b\n#b c\n", "#a|#b|c: #a-#b #b-c"),
        (
            "Le Havre,St. Malo\nSt. Malo,Rouen\n",
            "Le Havre|St. Malo|Rouen: Le Havre-St. Malo St. Malo-Rouen",
        ),
        ("\"Doe, J\",\"a \"\"b\"\"\"\n", "Doe, J|a \"b\": Doe, J-a \"b\""),
        ("Doe, J\tRoe, A\n", "Doe, J|Roe, A: Doe, J-Roe, A"),
        ("\"New York\" Boston\n", "New York|Boston: New York-Boston"),
        ("a,b c\nc d\n", "a,b|c|d: a,b-c c-d"),
        ("(0, 0) (0, 1) {}\n", "(0, 0)|(0, 1): (0, 0)-(0, 1)"),
        ("[a] {b}\ngraph [x]\n", "[a]|{b}|graph|[x]: [a]-{b} graph-[x]"),
        ("(0, 0),(0, 1),{}\n", "(0, 0)|(0, 1): (0, 0)-(0, 1)"),
        ("Zoë A,b\nZoe\u{308}\u{a0}A,c\n", "Zoë A|b|c: Zoë A-b Zoë A-c"),
        (&("1\t2\n".repeat(200) + "2 3\n"), NUMBERS),
        ("c p\np e\n", "c|p|e: c-p p-e"),
    ]);
}

#[test]
fn ambiguous_input_is_rejected_with_the_resolving_option() {
    assert_all_rejected(&[
        ("New York Boston\nLos Angeles Boston\n", "line 1...--columns"),
        ("ann bob\nbob New York\n", "line 2...double quotes"),
        ("1 2 3\n2 3\n3\n", "line 2...--columns"),
        ("1 2\n2 3 4\n", "line 2...--columns"),
        ("source,target\nDoe, J,ann\n", "line 2...double quotes"),
        ("0,ann,bob\n1,bob,eve\n", "--columns"),
        ("teacher,pupil\nann,bob\nbob,eve\n", "line 1...could be a header...--header no"),
        ("source target\nsource ann\n", "line 1...--header"),
        ("Table 1\n1 2\n2 3\n", "line 1...title...--header no"),
        ("4 3\n1 2\n2 3\n3 4\n", "numbers of players and edges...--skip-lines 1"),
        ("4\n1 2\n2 3\n", "line 1...--skip-lines 1"),
        ("ann bob\n#ann eve\nbob eve\n", "line 2...--comments"),
        ("Doe,J Roe,A\n", "--delimiter"),
        ("ann,bob\nbob,eve\neve;ann\n", "line 3...one cell"),
        ("ann,bob\n\"bob,eve\neve,ann\n", "line 2...never closes"),
        ("1,2\n#N/A,7\n", "line 2...--comments"),
        ("ann:bob\nbob:eve\n", "--delimiter"),
        ("# nothing\n", "only comments"),
        ("ego,friend1,friend2\n", "or a header"),
        ("u,v\nann,bob\nbob,eve\n", "line 1...header"),
        (",0,1\n0,1,2\n1,2,3\n", "--input-format"),
        ("a 2\nb {}\nc {}\nb 1\nc {}\n", "line 2...stands alone"),
    ]);
}

#[test]
fn options_resolve_ambiguities() {
    let columns =
        |a: &str, b: &str| settings_with(|settings| settings.columns = Some([a.into(), b.into()]));
    assert_eq!(read_outcome(&columns("I", "j"), "time,i,j\n20,1,2\n40,2,3\n"), NUMBERS);
    assert_eq!(read_outcome(&columns("2", "3"), "e0 1 2\ne1 2 3\n"), NUMBERS);
    assert_eq!(read_outcome(&columns("1", "3"), "ann likes bob\nbob hates eve\n"), NAMES);
    assert!(read_outcome(&columns("a", "b"), "x,y\n1,2\n").contains("among \"x\", \"y\""));
    assert!(read_outcome(&columns("0", "1"), "1,2\n").contains("number from 1"));
    assert!(read_outcome(&columns("1", "3"), "1,2\n").contains("from 1 to 2"));
    assert!(read_outcome(&columns("1", "2"), "p edge 1 0\n").contains("`columns` does not apply"));
    let header = |header| settings_with(|settings| settings.header = Some(header));
    assert_eq!(read_outcome(&header(true), "teacher,pupil\nann,bob\nbob,eve\n"), NAMES);
    assert_eq!(read_outcome(&header(false), "source target\n"), "source|target: source-target");
    assert_eq!(
        read_outcome(&settings_with(|settings| settings.skip_lines = 1), "3 2\n1 2\n2 3\n"),
        NUMBERS
    );
    assert_eq!(
        read_outcome(
            &settings_with(|settings| settings.delimiter = Some(':')),
            "ann:bob\nbob:eve\n"
        ),
        NAMES
    );
    let comments = |comments| {
        read_outcome(&settings_with(|settings| settings.comments = Some(comments)), "a b\n#a b\n")
    };
    assert_eq!([comments(true), comments(false)], ["a|b: a-b", "a|b|#a: a-b b-#a"]);
}

#[test]
fn each_kind_of_dropped_item_gets_one_note_with_a_count() {
    let text = "Source,Target,Type,Weight\na,b,Directed,2\nb,a,Directed,\na,b,Directed,1\nc,c,,\n";
    let expected =
        "3 players, 1 edge; ignored 2 weights; dropped 1 loop; merged 2 repeated edges\n";
    assert!(read_notes(text).ends_with(expected), "{}", read_notes(text));
    assert_eq!(read_notes("source,target\na,b\n"), "");
}

#[test]
fn a_negative_code_is_not_silently_a_player() {
    let text = "user_a,user_b\n1,2\n3,-1\n2,3\n1,-1\n";
    assert_all_rejected(&[(text, "--missing -1")]);
    assert_eq!(
        read_outcome(&settings_with(|settings| settings.missing = Some("-1".into())), text),
        NUMBERS
    );
    assert_all_read(&[("-1 0\n0 1\n", "-1|0|1: -1-0 0-1")]);
}
