//! Files as people save them.

use crate::support::Folder;

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

/// The text must have no character past U+00FF, where Windows-1252 is Unicode cut to a byte.
fn ways_to_save(text: &str) -> Vec<Vec<u8>> {
    let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        text.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&crlf, u16::to_le_bytes),
        crlf.chars().map(|character| u8::try_from(character).unwrap()).collect(),
        crlf.into(),
        text.replace('\n', "\r").into(),
    ]
}

#[test]
fn a_source_means_the_same_however_it_is_saved() {
    let source =
        "-- naïve\ndef café n =\n  n - 1 -- one less\ndef main = (café 3, (\\x. x) \"é\")\n";
    let retyped = [
        source.replace(' ', "\t"),
        source.replace(' ', "\u{a0}"),
        source.trim_end().into(),
        source.replacen("café", "cafe\u{301}", 1),
        source.replace('\\', "𝜆").replace(" - ", " − "),
    ];
    let folder = Folder::with("importer.ltry", "import \"f.ltry\"");
    for bytes in ways_to_save(source).into_iter().chain(retyped.map(String::into_bytes)) {
        folder.write("f.ltry", &bytes);
        folder.ltry(&["run", "f.ltry"]).gives("(2, \"é\")").is_quiet();
        folder.ltry(&["run", "importer.ltry"]).gives("(2, \"é\")");
        folder.ltry_given(&["run", "-"], &bytes).gives("(2, \"é\")");
        folder
            .ltry_given(&["repl"], ":load f.ltry\nmain")
            .gives("café : Int -> Int\nmain : (Int, String)\n(2, \"é\")");
    }
}

#[test]
fn a_program_reads_the_same_however_its_data_is_saved() {
    let folder = Folder::with("f.ltry", "def main = (readFile \"data\", readStdin ())");
    for bytes in ways_to_save("crème brûlée\nfor two\n") {
        folder.write("data", &bytes);
        let expected = r#"("crème brûlée\nfor two\n", "crème brûlée\nfor two\n")"#;
        folder.ltry_given(&["run", "f.ltry"], &bytes).gives(expected);
    }
}

#[test]
fn a_piped_session_means_the_same_however_it_is_saved() {
    for bytes in ways_to_save("def café n =\n  n - 1\ncafé 3\n\"é\"\n") {
        Folder::new().ltry_given(&["repl"], bytes).gives("café : Int -> Int\n2\n\"é\"").is_quiet();
    }
}

#[test]
fn an_error_is_placed_the_same_however_it_is_saved() {
    for bytes in ways_to_save("def main =\n  \"é\" ^ absent\n") {
        Folder::with("f.ltry", bytes).ltry(&["run", "f.ltry"]).exits(2).says("f.ltry:2:9");
    }
}

#[test]
fn the_marker_stands_under_the_fault_after_wide_characters() {
    let outcome = Folder::with("f.ltry", "def main = \"日本\" ^ absent").ltry(&["run", "f.ltry"]);
    outcome.says("f.ltry:1:19").says(&format!("\n  | {}^^^^^^ ", " ".repeat(20)));
}

#[test]
fn a_look_alike_is_named_with_its_replacement() {
    let outcome = Folder::with("f.ltry", "def main = “hi”").ltry(&["run", "f.ltry"]);
    outcome.exits(2).says("`“`").says("`\"`").says("f.ltry:1:12");
}
