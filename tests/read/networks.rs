//! GML, GraphML, node-link JSON, Pajek and DIMACS.

use crate::{assert_all_read, assert_all_rejected, read_notes, read_outcome, settings_with};

fn gml(first: &str, second: &str) -> String {
    format!("graph [ edge [ source 5 target 9 ] node [ id 9 {first} ] node [ id 5 {second} ] ]")
}

#[test]
fn gml_labels_name_the_players_only_if_all_have_their_own() {
    assert_all_read(&[
        (
            &gml("label \"a [1], #2\"", "label \"Zo&#235; &amp; Co\""),
            "a [1], #2|Zoë & Co: a [1], #2-Zoë & Co",
        ),
        (&gml("label \"A & B\"", "label 4"), "A & B|4: A & B-4"),
        (&gml("name \"a\"", "name \"b\""), "a|b: a-b"),
        (&gml("label \"a\"", "label \"a\""), "9|5: 9-5"),
        (&gml("label \"a\"", ""), "9|5: 9-5"),
    ]);
    assert!(
        read_notes(&gml("label \"a\"", "label \"a\"")).contains("two nodes have the label \"a\"")
    );
    let by = |name: &str| {
        read_outcome(
            &settings_with(|settings| settings.id_attribute = Some(name.into())),
            gml("label 1 x 3", "label 2 x 4"),
        )
    };
    assert_eq!([by("id"), by("x")], ["9|5: 9-5", "3|4: 3-4"]);
    assert!(by("y").contains("node \"9\" has no y"));
}

#[test]
fn gml_may_have_other_keys_comments_and_any_numbers() {
    let odd = gml("x NAN y -INF z 1e-5 cost NAN", "graphics [ id 3 Line [ point [ x +1.E3 ] ] ]");
    assert_all_read(&[
        (&odd, "9|5: 9-5"),
        (
            &format!("# made by hand\nCreator \"graph [\"\nVersion 1\nmeta [ a 1 ]\n{odd}"),
            "9|5: 9-5",
        ),
        ("graph[node[id\"a\"]node[id\"b\"]edge[source\"a\"target\"b\"]]", "a|b: a-b"),
        ("graph [\n]", ":"),
    ]);
    assert_all_rejected(&[
        ("graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2...two nodes"),
        (
            "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]",
            "line 2...no node has the id \"2\"",
        ),
        ("graph [ node [ label \"a\" ] ]", "exactly one id"),
        ("graph [ node [ id 1 ]", "cut short"),
        ("graph [ node [ id 1 label \"a ] ]", "never closed"),
        ("graph [ ] graph [ ]", "second graph"),
        (&format!("graph [ {}", "a [ ".repeat(100_000)), "nesting"),
    ]);
}

#[test]
fn graphml_reads_under_any_namespace_and_with_nested_graphs() {
    let plain = "<graphml><key id='k'/><graph><edge source='b' target='a &amp; c'/>\
                 <node id='a &amp; c'><data key='k'><y><node id='x'/></y></data></node>\
                 <node id='b'/></graph></graphml>";
    let prefixed =
        plain.replace('<', "<g:").replace("<g:/", "</g:").replacen('>', " xmlns:g='u'>", 1);
    let igraph = "<?xml version='1.0'?><!-- c --><graphml><key id='v' attr.name='name'/><graph>\
                  <node id='n0'><data key='v'>a &amp; <![CDATA[c]]></data></node>\
                  <node id='n1'><data key='v'>b</data></node>\
                  <edge source='n0' target='n1'/></graph></graphml>";
    let nested = "<graphml><graph><node id='a &#38; c'/><node id='b'><graph>\
                  <edge source='b' target='a &amp; c'/></graph></node></graph></graphml>";
    assert_all_read(&[plain, &prefixed, igraph, nested].map(|text| (text, "a & c|b: a & c-b")));
    assert_all_rejected(&[
        ("<graphml><graph>\n<node/></graph></graphml>", "line 2...no id"),
        ("<graphml><graph><node id='a'/>", "cut short"),
        ("<graphml><graph></node></graphml>", "broken XML"),
        ("<graphml><graph/><graph/></graphml>", "second graph"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        (
            "<!DOCTYPE g [<!ENTITY a 'b'>]><graphml><graph><node id='&a;'/></graph></graphml>",
            "broken XML",
        ),
        ("<?xml version='1.0'?><svg/>", "\"svg\", not GraphML"),
        (&format!("<graphml>{}", "<a>".repeat(100_000)), "nesting"),
    ]);
}

#[test]
fn node_link_json_reads_as_networkx_and_d3_write_it() {
    let file = |nodes: &str, a: &str, b: &str| {
        format!(r#"{{"nodes": [{nodes}], "links": [{{"source": {a}, "target": {b}, "w": NaN}}]}}"#)
    };
    assert_all_read(&[
        (
            &file(r#"{"id": 1}, {"id": 0}, {"id": "NaN \" NaN"}"#, "0", "\"1\""),
            "1|0|NaN \" NaN: 1-0",
        ),
        (&file(r#"{"name": "a"}, {"name": "b"}"#, "0", "1"), "a|b: a-b"),
        (
            &file(r#"{"id": [0, 0]}, {"id": [0,1]}"#, "[0,0]", "[0, 1]"),
            "(0, 0)|(0, 1): (0, 0)-(0, 1)",
        ),
    ]);
    assert_all_rejected(&[(
        &file(r#"{"id": 1}, {"id": 2}"#, "0", "1"),
        "no node has the id \"0\"",
    )]);
}

#[test]
fn pajek_reads_pairs_lists_and_matrices() {
    let texts = [
        "*Vertices     3\n*Arcs\n*Edges\n   1   2   1\n 1 2 1\n 3 2 1 c Blue\n",
        "% note\n*Network a b\n*vertices 3\n*arcslist\n2 1 3\n1 2\n3 2\n*Partition p\n*Vertices 3\n1\n1\n2\n",
        "*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n",
        "*Vertices 3\n1 \"a\"\n*Edges :1 \"knows\"\n1 2\n2 3\n",
    ];
    assert_all_read(&texts.map(|text| (text, "1|2|3: 1-2 2-3")));
    assert_all_read(&[
        ("*Vertices 2\n2 \"b c\" 0.1 0.2\n1 a\n*Edges\n2 1\n", "a|b c: a-b c"),
        ("*Vertices 3 1\n*Matrix\n0 1\n", "1|2|3: 1-3"),
    ]);
    assert_all_rejected(&[
        ("*Vertices 2\n*Edges\n1 3\n", "line 3...from 1 to 2"),
        ("*Vertices 2\n*Matrix\n0 1 1\n", "announces 4"),
        ("*Vertices 2\n*Egdes\n", "line 2...*Edges"),
        ("*Vertices 2\n*Vertices 2\n", "second network"),
        ("*Vertices 4000000000\n", "line 1...limit"),
    ]);
}

#[test]
fn dimacs_and_pace_keep_their_numbering_and_isolated_vertices() {
    let texts = [
        "c note\nc\np edge 4 2\ne 3 2\nc more\ne 1 2\n",
        "p col 4 4\nn 1 5\ne 3 2\ne 1 2\n",
        "p tw 4 2\n3 2\n1 2\n",
        "p sp 4 4\na 3 2 7\na 2 3 7\na 1 2 9\na 2 1 9\n",
    ];
    assert_all_read(&texts.map(|text| (text, "1|2|3|4: 1-2 2-3")));
    assert_all_rejected(&[
        ("p tw 4 3\n1 2\n2 3\n", "announces 3 edges...has 2"),
        ("p tw 4 1\n0 1\n", "line 2...from 1 to 4"),
        ("p edge 4000000000 1\n", "line 1...limit"),
        ("p cnf 2 1\n1 2 0\n", "no plain graph"),
    ]);
}

#[test]
fn other_formats_are_not_taken_for_edge_lists() {
    assert_all_rejected(&[
        ("graph G {\na -- b\n}\n", "export it as GraphML"),
        ("# a\nb 1\n# b\nc 2\n# c\nd 1\n# d\ne 1\n", "export it as GraphML"),
        ("s td 1 1 1\nb 1 1\n", "tree decomposition"),
        ("```json\n{}\n```\n", "Markdown fence"),
        ("PK\x03\x04", "workbook"),
        ("\x01\x00\x00\x02", "binary"),
    ]);
}
