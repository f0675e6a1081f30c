//! xlsx workbooks.

use crate::common::TestDirectory;
use crate::{read_outcome, settings_with};
use bnpg::read::Settings;
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

/// A workbook of `sheets`, each a name and rows of cells between `|`. A cell after `'` is text.
fn write_workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, content: String| {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    };
    let (mut list, mut relations) = (String::new(), String::new());
    for (index, (name, rows)) in sheets.iter().enumerate() {
        list += &format!(r#"<sheet name="{name}" sheetId="{index}" r:id="r{index}"/>"#);
        relations += &format!(
            r#"<Relationship Id="r{index}" Target="worksheets/{index}.xml" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/>"#
        );
        let mut cells = String::new();
        for (row, line) in (1..).zip(rows.lines()) {
            cells += &format!(r#"<row r="{row}">"#);
            for (column, cell) in ('A'..).zip(line.split('|')).filter(|(_, cell)| !cell.is_empty())
            {
                cells += &match cell.strip_prefix('\'') {
                    Some(text) => {
                        format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{text}</t></is></c>"#)
                    }
                    None if cell.starts_with('=') => {
                        format!(r#"<c r="{column}{row}"><f>1</f><v></v></c>"#)
                    }
                    None => format!(r#"<c r="{column}{row}"><v>{cell}</v></c>"#),
                };
            }
            cells += "</row>";
        }
        add(
            &format!("xl/worksheets/{index}.xml"),
            format!("<worksheet><sheetData>{cells}</sheetData></worksheet>"),
        );
    }
    let root = r#"<Relationship Id="r" Target="xl/workbook.xml" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/>"#;
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add("xl/workbook.xml", format!(r#"<workbook xmlns:r="r"><sheets>{list}</sheets></workbook>"#));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>"));
    archive.finish().unwrap().into_inner()
}

const EDGES: &str =
    "|'Contacts\n\n|'from|'to|'weight\n|'Doe, J|7|0.30000000000000004\n|7|'#8|1.125\n|9";

#[test]
fn the_only_sheet_with_data_reads_as_its_csv() {
    let workbook = write_workbook(&[("empty", ""), ("edges", EDGES)]);
    let settings = settings_with(|settings| settings.weighted = true);
    let network = settings.network_from_bytes(workbook).unwrap();
    assert_eq!(crate::format_network(&network), "Doe, J|7|#8|9: Doe, J-7 7-#8");
    assert_eq!(
        [network.weight(0, 1), network.weight(1, 2)].map(|weight| weight.to_string()),
        ["0.30000000000000004", "1.125"]
    );
    let matrix = write_workbook(&[("m", "|'a|'b|'c\n'a||1\n'b|1||1\n'c||1")]);
    assert_eq!(read_outcome(&Settings::default(), matrix), "a|b|c: a-b b-c");
}

#[test]
fn one_of_several_sheets_is_chosen_for_the_edges_and_for_the_players() {
    let directory = TestDirectory::new();
    directory.write(
        "book.xlsx",
        write_workbook(&[("costs", "'id|'cost\n1|0.5\n2|3"), ("edges", "'from|'to\n1|2")]),
    );
    directory.run("classify book.xlsx").assert_rejected(&["--sheet costs", "--sheet edges"]);
    directory.run("classify book.xlsx --sheet 3").assert_rejected(&["no sheet \"3\"", "\"edges\""]);
    let line = "solve book.xlsx --sheet edges --players book.xlsx --benefit best-shot --problem usw --json";
    directory.run(line).assert_rejected(&["--players-sheet costs"]);
    let answer = directory.run(&format!("{line} --players-sheet 1")).ok().json();
    assert_eq!((&answer["value"], &answer["read"]["sheet"]), (&1.5.into(), &"edges".into()));
    directory.pipe("a b\n", "classify - --sheet 1").assert_rejected(&["xlsx workbooks only"]);
}

#[test]
fn a_damaged_or_oversized_workbook_is_rejected() {
    let workbook = write_workbook(&[("edges", EDGES)]);
    for end in (0..workbook.len()).step_by(7) {
        assert!(Settings::default().network_from_bytes(&workbook[..end]).is_err(), "{end}");
    }
    let large = write_workbook(&[("edges", &format!("'{}|1\n", "a".repeat(1000)).repeat(3000))]);
    let message =
        read_outcome(&settings_with(|settings| settings.memory_limit = Some(4 << 20)), large);
    assert!(message.contains("over the memory limit"), "{message}");
}

#[test]
fn a_cell_whose_value_is_not_in_the_file_is_an_error() {
    for (rows, expected) in [
        ("'from|'to\n1|=1\n2|3", "row 2, column 2: this formula has no saved value"),
        ("'from|'to\n1234567890123456789|1234567890123456788", "is a rounded number"),
    ] {
        let message = read_outcome(&Settings::default(), write_workbook(&[("edges", rows)]));
        assert!(message.contains(expected), "{message}");
    }
}
