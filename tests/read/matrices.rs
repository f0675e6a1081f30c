//! Adjacency matrices, in CSV and in Matrix Market.

use crate::{
    assert_all_read, assert_all_rejected, read_notes, read_outcome, read_with, settings_with,
};

#[test]
fn row_and_column_labels_are_each_optional() {
    let labelled = [
        ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
        "Friends in May,,,\n\nname,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
        "\"a\" \"b\" \"c\"\n\"a\" 0 1 0\n\"b\" 1 0 1\n\"c\" 0 1 0\n",
        "a,b,c\n0,1,0\n1,0,1\n0,1,0\n",
        "a,0,1,0\nb,1,0,1\nc,0,1,0\n",
        ";c;a;b\na;0;0;0,5\nb;2;0,5;0\nc;0;0;2\n",
        ",A,B,C\na,,1,\nb,,,1\nc,,,\n",
        ",V1,V2,V3\na,FALSE,TRUE,FALSE\nb,TRUE,FALSE,TRUE\nc,FALSE,TRUE,FALSE\n",
    ];
    assert_all_read(&labelled.map(|text| (text, "a|b|c: a-b b-c")));
    assert_all_read(&[
        ("0,1,0,\n1,0,1,\n0,1,0,\n", "1|2|3: 1-2 2-3"),
        ("0.0e+00 1.0e+00 0\n1 0 1\n0 1 0\n", "1|2|3: 1-2 2-3"),
        ("0 5 0 0\n5 0 2 0\n0 2 0 0\n0 0 0 0\n", "1|2|3|4: 1-2 2-3"),
        (",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "0|1|2: 0-1 1-2"),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "0|1|2: 0-1 1-2"),
    ]);
}

#[test]
fn a_matrix_longer_than_the_rows_sampled_is_read_to_its_end() {
    let row = |a: usize| (0..150).map(|b| ["0", "1"][usize::from(a + 1 == b)]).collect::<Vec<_>>();
    let text: String = (0..150).map(|a| row(a).join(",") + "\n").collect();
    assert!(read_outcome(&settings_with(|_| ()), &*text).ends_with(" 148-149 149-150"));
    assert_all_rejected(&[(&text[300..], "not square")]);
}

#[test]
fn a_square_table_that_could_be_an_edge_list_needs_the_format() {
    let text = "1,2,1\n2,3,1\n3,4,0\n";
    assert_all_rejected(&[
        (text, "3 by 3...--input-format matrix"),
        ("0 1\n1 0\n", "--input-format"),
    ]);
    let read_as = |format| read_with(text, &format!("--input-format {format} --unweighted"));
    assert_eq!(read_as("edges"), "1|2|3|4: 1-2 2-3 3-4");
    assert_eq!(read_as("matrix"), "1|2|3: 1-2 1-3 2-3");
}

#[test]
fn a_damaged_matrix_is_not_taken_for_an_edge_list() {
    assert_all_rejected(&[
        ("0,1,0,0\n1,0,1,0\n0,1,0,1\n", "not square"),
        ("0,1,0,0\n1,0,1\n0,1,0,1\n0,0,1,0\n", "line 2...3 cells"),
        (",a,b,c\na,0,1,0\nb,1,0,NA\nc,0,1,0\n", "line 3...\"NA\""),
        (",a,b,c\na,0,1,0\nb,1,0,1\nb,0,1,0\n", "line 4...repeated"),
        (",x,y,z\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "matrix"),
        (",a,b,c\na,0,2,0\nb,2,0,3\n", "matrix"),
        ("0,1,0,0\n1,0,x,0\n0,1,0,1\n0,0,1,0\n", "matrix"),
    ]);
}

#[test]
fn symmetric_entries_are_not_repeats_and_asymmetric_ones_are_directed() {
    assert_eq!(read_notes("0,1,0\n1,0,1\n0,1,0\n"), "");
    assert_all_rejected(&[(
        "0,1,0\n1,0,1\n0,0,0\n",
        "line 2...1 one-way edge...--directed...--undirected",
    )]);
}

#[test]
fn matrix_market_may_be_sparse_or_dense_with_any_symmetry() {
    for rest in [
        "coordinate real general\n% note\n\n3 3 5\n1 2 .5\n2 1 .5\n3 2 1e3\n2 3 1e3\n1 3 0\n",
        "coordinate complex hermitian\n3 3 2\n2 1 0 1\n3 2 1 0\n",
        "array integer general\n3 3\n0\n1\n0\n1\n0\n1\n0\n1\n0\n",
        "array real symmetric\n3 3\n0\n1\n0\n0\n1\n0\n",
    ] {
        assert_all_read(&[(&format!("%%MatrixMarket matrix {rest}"), "1|2|3: 1-2 2-3")]);
    }
    for (rest, message) in [
        ("3 4 0\n", "3 by 4"),
        ("3 3 2\n2 1\n", "announces 2...has 1"),
        ("3 3 1\n0 1\n", "line 3...from 1 to 3"),
        ("4000000000 4000000000 1\n", "line 2...limit"),
    ] {
        assert_all_rejected(&[(
            &format!("%%MatrixMarket matrix coordinate pattern general\n{rest}"),
            message,
        )]);
    }
}

#[test]
fn marks_instead_of_numbers_are_rejected_with_both_fixes() {
    let diagonal = ",a,b,c\na,x,1,0\nb,1,x,1\nc,0,1,x\n";
    let marked = [
        ",a,b,c\na,,x,\nb,x,,x\nc,,x,\n",
        ",a,b,c\na,0,x,0\nb,x,0,x\nc,0,x,0\n",
        "Friends;;;\nname;e;f;g\na;x;X;\nb;x;;x\nc;;;\nd;x;x;\n",
        ",x,\nx,,x\n,x,\n",
        diagonal,
    ];
    let expected = "entry \"x\" is not a number; replace it with 1...--missing x";
    assert_all_rejected(&marked.map(|text| (text, expected)));
    assert_eq!(read_with(diagonal, "--missing x"), "a|b|c: a-b b-c");
    assert_all_read(&[
        ("a,x\nb,x\n", "a|x|b: a-x x-b"),
        (",x,y,n\nx,0,1,0\ny,1,0,1\nn,0,1,0\n", "x|y|n: x-y y-n"),
    ]);
}
