//! Repeated rows, thresholds, signs and codes.

use crate::common::TestDirectory;
use crate::{assert_all_rejected, read_outcome, read_with, settings_with};

#[test]
fn the_rows_of_one_pair_make_one_weight() {
    let contacts = "a b 0.1\nb a 0.7\nb c 0.5\nc d 0.2\nc d 0.2\nc d 0.2\n";
    for (rule, min_weight, directed, edges) in [
        ("sum", 0.8, false, " a-b"),
        ("sum", 0.6, false, " a-b c-d"),
        ("sum", 0.6, true, " b-a c-d"),
        ("max", 0.6, false, " a-b"),
        ("min", 0.2, false, " b-c c-d"),
        ("mean", 0.4, false, " a-b b-c"),
        ("count", 3.0, false, " c-d"),
    ] {
        let settings = settings_with(|settings| {
            (settings.repeats, settings.min_weight, settings.directed) =
                (rule.parse().ok(), Some(min_weight), directed);
        });
        assert_eq!(
            read_outcome(&settings, contacts),
            format!("a|b|c|d:{edges}"),
            "{rule} {min_weight}"
        );
    }
    let counted = settings_with(|settings| {
        (settings.repeats, settings.min_weight) = ("count".parse().ok(), Some(2.0))
    });
    assert_eq!(read_outcome(&counted, "t,i,j\n20,a,b\n40,b,a\n60,b,c\n"), "a|b|c: a-b");
}

#[test]
fn a_symmetric_matrix_is_not_summed_with_itself() {
    let summed = settings_with(|settings| {
        (settings.repeats, settings.min_weight) = ("sum".parse().ok(), Some(4.0))
    });
    assert_eq!(read_outcome(&summed, ",a,b,c\na,0,2,0\nb,2,0,4\nc,0,4,0\n"), "a|b|c: b-c");
    assert_eq!(read_outcome(&summed, ",a,b,c\na,0,2,0\nb,2,0,1\nc,0,2,0\n"), "a|b|c: a-b");
}

#[test]
fn a_threshold_needs_a_rule_for_repeats_and_says_what_it_drops() {
    let contacts = "from,to,weight\na,b,20\na,b,20\nb,c,20\n";
    let classify = |options| TestDirectory::new().pipe(contacts, &format!("classify - {options}"));
    classify("--min-weight 30").assert_rejected(&["line 2", "--repeats sum"]);
    classify("--repeats sum").assert_rejected(&["--repeats needs weights"]);
    let text = classify("--min-weight 30 --repeats sum").ok().stdout;
    assert!(text.contains("1 edge; merged 1 repeated edge; dropped 1 edge below"), "{text}");
}

#[test]
fn codes_in_a_matrix_are_named_and_can_be_left_out() {
    let matrix = "0 1 99 0\n1 0 2 -9\n0 2 0 0\n0 0 0 0\n";
    assert_all_rejected(&[(matrix, "--missing -9,99...--weighted...--unweighted")]);
    assert_eq!(read_with(matrix, "--missing -9,99.0"), "1|2|3|4: 1-2 2-3");
    assert_eq!(read_with("0 1 4 0\n0 0 2 7\n0 0 0 0\n0 0 0 0\n", ""), "1|2|3|4: 1-2 1-3 2-3 2-4");
}
