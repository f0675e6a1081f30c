//! Encodings, line ends and compression.

use crate::common::TestDirectory;
use crate::{manual, read_outcome, settings_with};
use bnpg::read::Settings;
use std::io::Read;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::read::GzEncoder::new(bytes, Default::default()).read_to_end(&mut packed).unwrap();
    packed
}

#[test]
fn every_format_is_independent_of_encoding_and_compression() {
    for (label, text) in manual::networks() {
        let text = text.replace("eve", "ève");
        let marked = format!("\u{feff}{text}");
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let (front, back) = text.as_bytes().split_at(20);
        let forms: [Vec<u8>; 8] = [
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            // In METIS, a blank line is a player.
            text.replace('\n', if label == "metis" { " \r\n" } else { " \r\n\r\n" }).into(),
            text.replace('\n', "\r").into(),
            format!("\n\n{}", text.trim_end()).into(),
            gzip(marked.as_bytes()),
            [gzip(front), gzip(back)].concat(),
        ];
        let clean = read_outcome(&Settings::default(), text);
        for (form, bytes) in forms.into_iter().enumerate() {
            assert_eq!(read_outcome(&Settings::default(), bytes), clean, "{label}, form {form}");
        }
    }
}

#[test]
fn another_encoding_is_declared_or_named() {
    let polish = |text: &str| encoding_rs::WINDOWS_1250.encode(text).0.into_owned();
    let xml = "<?xml version='1.0' encoding='windows-1250'?>\
               <graphml><graph><node id='Łódź'/></graph></graphml>";
    assert_eq!(read_outcome(&Settings::default(), polish(xml)), "Łódź:");
    let named = settings_with(|settings| settings.encoding = Some("cp1250".into()));
    assert_eq!(read_outcome(&named, polish("Łódź a")), "Łódź|a: Łódź-a");
    assert!(read_outcome(&Settings::default(), polish("Łódź a")).contains("not valid UTF-8"));
    let unmarked = Vec::from_iter("a b".encode_utf16().flat_map(u16::to_le_bytes));
    assert!(read_outcome(&Settings::default(), &*unmarked).contains("`encoding` with utf-16le"));
    assert_eq!(
        read_outcome(
            &settings_with(|settings| settings.encoding = Some("utf-16le".into())),
            unmarked
        ),
        "a|b: a-b"
    );
}

#[test]
fn mixed_encodings_and_corrupt_or_missing_files_are_rejected() {
    let mixed = read_outcome(&Settings::default(), b"Zo\xc3\xab a\nZo\xeb b\n");
    assert!(mixed.contains("line 2, column 3") && mixed.contains("`encoding`"), "{mixed}");
    let packed = gzip(b"a b\nb c\n");
    assert!(
        read_outcome(&Settings::default(), &packed[..packed.len() - 4]).contains("damaged gzip")
    );
    TestDirectory::new()
        .run("convert nowhere.gml")
        .assert_rejected(&["nowhere.gml", "check the path"]);
}

#[test]
fn memory_limit_is_checked_before_an_input_is_stored() {
    let settings = settings_with(|settings| settings.memory_limit = Some(4 << 20));
    let players = String::from_iter((0..40_000).map(|player| format!("{player},\n")));
    for (bytes, cause) in [
        (gzip(&vec![b'\n'; 3 << 20]), "unpacked: a text of"),
        ("1 2\n".repeat(200_000).into(), "a network of"),
        (players.into(), "a network of"),
        ("1,".repeat(200_000).into(), "a line of"),
        ("p edge 19000000 1\ne 1 2\n".into(), "a network of"),
    ] {
        let message = read_outcome(&settings, bytes);
        assert!(message.contains(cause) && message.contains("limit of 4 MiB"), "{message}");
    }
}
