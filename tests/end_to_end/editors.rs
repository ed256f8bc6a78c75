//! The TextMate grammar keeps up with the language.

use crate::support::repository;
use ltry_frontend::keywords;
use ltry_frontend::unit::Calculus;
use serde_json::Value;

fn read(name: &str) -> Value {
    let text = std::fs::read_to_string(repository().join("editors/vscode").join(name)).unwrap();
    serde_json::from_str(&text).unwrap()
}

fn patterns(json: &Value) -> String {
    match json {
        Value::Array(items) => items.iter().map(patterns).collect(),
        Value::Object(fields) => {
            let own = fields.get("match").and_then(Value::as_str).unwrap_or_default();
            fields.values().map(patterns).chain([format!(" {own} ")]).collect()
        }
        _ => String::new(),
    }
}

#[test]
fn each_calculus_has_a_grammar_with_all_its_keywords() {
    let calculi = [
        ("ltry", Calculus::Try),
        ("lmu", Calculus::LambdaMu),
        ("cdc", Calculus::Cdc),
        ("iswim", Calculus::Iswim),
        ("modal", Calculus::Modal),
    ];
    let manifest = read("package.json");
    let grammar =
        |index: usize| read(manifest["contributes"]["grammars"][index]["path"].as_str().unwrap());
    for (index, (extension, calculus)) in calculi.into_iter().enumerate() {
        assert_eq!(grammar(index)["fileTypes"][0], extension);
        let text = patterns(&grammar(index)) + &patterns(&grammar(0)["repository"]);
        let words: Vec<_> = text.split(|it: char| !it.is_alphabetic()).collect();
        for keyword in keywords(calculus) {
            assert!(words.contains(&keyword), "the grammar of .{extension} lacks `{keyword}`");
        }
    }
}
