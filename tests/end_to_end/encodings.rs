//! Files as people save them.

use crate::support::{Folder, saved_in};

/// The text must have only characters of Windows-1252.
fn ways_to_save(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    let unicode = ["utf-8", "utf-8-sig", "utf-16", "utf-32", "utf-32-le", "utf-32-be"];
    let mut ways = Vec::from(unicode.map(|encoding| saved_in(encoding, text)));
    ways.extend(["utf-16-be", "utf-32-be"].map(|it| saved_in(it, &format!("\u{feff}{text}"))));
    ways.extend(["utf-8", "utf-16-le", "cp1252"].map(|encoding| saved_in(encoding, &crlf)));
    ways.push(text.replace('\n', "\r").into());
    ways
}

/// Each code page, with a word of its script.
const CODE_PAGES: [(&str, &str); 4] =
    [("gbk", "中文"), ("cp932", "日本語の表"), ("cp949", "한국어"), ("cp1253", "λάμδα")];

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

#[test]
fn a_source_with_a_lambda_is_read_in_its_code_page() {
    let folder = Folder::with("importer.ltry", "import \"f.ltry\"");
    for (encoding, word) in CODE_PAGES {
        let source = saved_in(encoding, &format!("def main = (λx. x) \"{word}\" -- {word}\n"));
        folder.write("f.ltry", &source);
        folder.ltry(&["run", "f.ltry"]).gives(word).is_quiet();
        folder.ltry(&["run", "importer.ltry"]).gives(word);
        folder.ltry_given(&["run", "-"], &source).gives(word);
        let session = saved_in(encoding, &format!(":load f.ltry\n(λx. x) main\n\"{word}\"\n"));
        let answers = format!("main : String\n\"{word}\"\n\"{word}\"");
        folder.ltry_given(&["repl"], session).gives(&answers).is_quiet();
    }
}

#[test]
fn a_code_page_that_cannot_be_told_is_named_as_the_cause() {
    let folder = Folder::with("importer.ltry", "import \"f.ltry\"");
    let reader = "def main = try readFile \"f.ltry\"; catch ioError(cause) = error cause";
    for (encoding, word) in CODE_PAGES {
        let source = saved_in(encoding, &format!("def main =\n  \"{word}\"\n"));
        folder.write("f.ltry", &source);
        let outcomes = [
            (folder.ltry(&["run", "f.ltry"]), 2),
            (folder.ltry(&["check", "importer.ltry"]), 2),
            (folder.ltry_given(&["run", "-"], &source), 2),
            (folder.ltry(&["run", "-e", reader]), 1),
            (folder.ltry_given(&["run", "-e", "def main = readStdin ()"], &source), 1),
        ];
        for (outcome, status) in outcomes {
            outcome.exits(status).prints("").says("line 2 is not").says("encoding").says("UTF-8");
        }
        let session = [b"1\n", &source[..], b"2\n"].concat();
        folder.ltry_given(&["repl"], session).gives("1\n2").says("line 3 is not").says("encoding");
    }
}

#[test]
fn a_comment_may_be_in_any_encoding() {
    for (encoding, word) in CODE_PAGES {
        let source = saved_in(encoding, &format!("{{-\n{word}\n-}}\n6 * 7 -- {word}\n"));
        Folder::new().ltry_given(&["run", "-"], &source).gives("42").is_quiet();
        Folder::new().ltry_given(&["repl"], &source).gives("42").is_quiet();
    }
}
