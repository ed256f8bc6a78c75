//! A value as JSON.

use ltry::{Items, Value, View};
use serde::Serialize;
use serde_json::json;
use serde_json::value::RawValue;

/// A constructor takes two levels of JSON, and common parsers stop at about 128.
const DEPTH: usize = 50;

#[derive(Serialize)]
#[serde(untagged)]
pub enum Structured {
    Scalar(serde_json::Value),
    /// An `Integer` keeps all its digits.
    Digits(Box<RawValue>),
    List(Vec<Structured>),
    Data {
        constructor: String,
        fields: Vec<Structured>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        names: Vec<String>,
    },
}

impl Structured {
    /// Absent unless it is data throughout, and not too deep.
    pub fn of(value: &Value) -> Option<Structured> {
        Structured::within(value, DEPTH)
    }

    fn within(value: &Value, depth: usize) -> Option<Structured> {
        let all = |items: Items| {
            items.map(|item| Structured::within(&item, depth.checked_sub(1)?)).collect()
        };
        let scalar = |json| Some(Structured::Scalar(json));
        match value.view() {
            View::Int(number) => scalar(json!(number)),
            View::Float(number) if number.is_finite() => scalar(json!(number)),
            View::Float(_) => scalar(json!(value.to_string())),
            View::Integer(digits) => {
                RawValue::from_string(digits.into()).ok().map(Structured::Digits)
            }
            View::Bool(truth) => scalar(json!(truth)),
            View::Char(character) => scalar(json!(character)),
            View::String(text) => scalar(json!(text)),
            View::Unit => scalar(json!([])),
            View::List(items)
            | View::Tuple(items)
            | View::Array(items)
            | View::Map(items)
            | View::Set(items)
            | View::Seq(items) => Option::map(all(items), Structured::List),
            View::Data(name, fields) => {
                let names = value.field_names().map(String::from).collect();
                Some(Structured::Data { constructor: name.into(), fields: all(fields)?, names })
            }
            _ => None,
        }
    }
}
