//! `docs/library.md` is made from the library's source. With `LTRY_UPDATE=1` set, the test rewrites it.

use ltry::Compiler;
use ltry_frontend::source::PRELUDE;
use std::fmt::Write;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/library.md");

const OPENING: &str = "\
# The library

<!-- Made from frontend/library by `LTRY_UPDATE=1 cargo test --test library reference`. -->

Every program can use all of this without an import, and only what it mentions is read. Its own declarations
hide these. Arguments are in Haskell's order, so a container comes last.
";

struct Section {
    heading: &'static str,
    introduction: Vec<&'static str>,
    members: Vec<Member>,
}

struct Member {
    /// A signature, or a `data` declaration.
    declaration: &'static str,
    comment: String,
}

fn sections() -> Vec<Section> {
    let mut sections = Vec::new();
    for text in PRELUDE.split("\n---- ").skip(1).filter(|text| !text.starts_with("Private ")) {
        let (heading, rest) = text.split_once(" ----\n").unwrap();
        let introduction = rest.lines().map_while(|line| line.strip_prefix("-- ")).collect();
        let paragraphs = rest.split("\n\n").skip(usize::from(!rest.starts_with('\n')));
        sections.push(Section { heading, introduction, members: paragraphs.map(member).collect() });
    }
    sections
}

fn member(paragraph: &'static str) -> Member {
    let mut comment = Vec::new();
    for line in paragraph.trim().lines() {
        let signature = line.strip_prefix("-- built in ").or(line.strip_prefix("def "));
        if let Some(declaration) = signature.or(line.starts_with("data ").then_some(line)) {
            let is_typed = signature.is_none_or(|it| it.split(' ').nth(1) == Some(":"));
            assert!(is_typed && !comment.is_empty(), "`{line}` lacks a signature or a comment");
            return Member { declaration, comment: comment.join(" ") };
        }
        comment.extend(line.strip_prefix("-- "));
    }
    panic!("nothing is declared in: {paragraph}")
}

fn page() -> String {
    let (sections, mut page) = (sections(), format!("{OPENING}\n"));
    for Section { heading, .. } in &sections {
        let anchor = heading.to_lowercase().replace(',', "").replace(' ', "-");
        writeln!(page, "- [{heading}](#{anchor})").unwrap();
    }
    for Section { heading, introduction, members } in &sections {
        writeln!(page, "\n## {heading}\n").unwrap();
        if !introduction.is_empty() {
            writeln!(page, "{}\n", introduction.join("\n")).unwrap();
        }
        page.push_str("| | |\n|---|---|\n");
        for Member { declaration, comment } in members {
            writeln!(page, "| `{}` | {comment} |", declaration.replace('|', "\\|")).unwrap();
        }
    }
    page
}

#[test]
fn the_page_is_up_to_date() {
    if std::env::var_os("LTRY_UPDATE").is_some() {
        std::fs::write(PAGE, page()).unwrap();
    }
    let is_current = std::fs::read_to_string(PAGE).unwrap() == page();
    assert!(is_current, "docs/library.md is out of date; run this test with LTRY_UPDATE=1");
}

#[test]
fn every_member_has_the_type_on_the_page() {
    let mut source = String::from("def main = 0\n");
    let members = sections().into_iter().flat_map(|section| section.members);
    let signatures: Vec<_> = members.filter_map(|it| it.declaration.split_once(" : ")).collect();
    for (index, (name, ty)) in signatures.iter().enumerate() {
        writeln!(source, "def copy{index} : {ty}\ndef copy{index} = {name}").unwrap();
    }
    let program = Compiler::new().compile("test", source).unwrap_or_else(|error| panic!("{error}"));
    assert!(program.warnings().is_empty(), "{:?}", program.warnings());
    assert!(signatures.len() > 250, "only {} signatures were found", signatures.len());
}
