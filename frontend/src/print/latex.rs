//! Source text as LaTeX for math mode. It is ASCII, and needs only `amsmath` and `amssymb`.

mod letters;

use crate::visible::spelt_out;
use std::fmt::Write;

/// Longer symbols come before their prefixes.
const SYMBOLS: &[(&str, &str)] = &[
    (" -> ", r" \to "),
    (" >> ", r" \gg "),
    (" || ", r" \lor "),
    (" && ", r" \land "),
    (" == ", r" \mathrel{==} "),
    (" != ", r" \neq "),
    (" <= ", r" \leq "),
    (" >= ", r" \geq "),
    (" ++ ", r" \mathbin{+\!\!+} "),
    (" :: ", " :: "),
    (" ^ ", r" \mathbin{\hat{}} "),
    (" * ", r" \times "),
    (" % ", r" \mathbin{\%} "),
    (" | ", r" \mid "),
    (" ∈ ", r" \in "),
    (" = ", " = "),
    (" + ", " + "),
    (" - ", " - "),
    (" : ", " : "),
    (", ", ", "),
    (". ", r".\,"),
    ("{", r"\{"),
    ("}", r"\}"),
    ("•", r"\bullet "),
    ("#", r"\#"),
    ("…", r"\dots "),
    (" ⊢ ", r" \vdash "),
    ("⊢ ", r"\vdash "),
    ("→", r"{\to}"),
    ("∀", r"\forall "),
    ("⟨", r"\langle "),
    ("⟩", r"\rangle "),
    (" ", r"\;"),
];

/// Appends keywords, punctuation and spaces.
pub fn symbols(out: &mut String, mut text: &str) {
    while let Some(first) = text.chars().next() {
        let word = text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len());
        let length = if word > 0 {
            out.extend([r"\mathsf{", &text[..word], "}"]);
            word
        } else if let Some((symbol, latex)) = SYMBOLS.iter().find(|(s, _)| text.starts_with(s)) {
            out.push_str(latex);
            symbol.len()
        } else {
            character(out, first);
            first.len_utf8()
        };
        text = &text[length..];
    }
}

/// Appends an identifier, its final digits as a subscript.
pub fn identifier(out: &mut String, spelling: &str) {
    let stem = spelling.trim_end_matches(|c| digit(c).is_some());
    let is_long = stem.chars().nth(1).is_some();
    out.push_str(if is_long { r"\mathit{" } else { "" });
    stem.chars().for_each(|c| character(out, c));
    out.push_str(if is_long { "}" } else { "" });
    if stem.len() < spelling.len() {
        out.push_str("_{");
        out.extend(spelling[stem.len()..].chars().filter_map(digit));
        out.push('}');
    }
}

/// Appends text as it is, in a typewriter face. A character that the standard fonts lack is
/// written as its escape in a string, so a literal still reads as source.
pub fn typewriter(out: &mut String, text: &str) {
    out.push_str(r"\texttt{");
    for c in text.chars() {
        match c {
            '\\' | '{' | '}' | '^' | '~' | '_' => _ = write!(out, r"\char{}{{}}", c as u32),
            '#' | '$' | '%' | '&' | ' ' => out.extend(['\\', c]),
            // After `!` or `?` it would make a ligature.
            '`' => out.push_str("{}`"),
            _ if c.is_ascii_graphic() => out.push(c),
            _ if let Some(math) = letters::in_math(c) => _ = write!(out, r"\ensuremath{{{math}}}"),
            _ => _ = write!(out, r"\char92{{}}u\char123{{}}{:x}\char125{{}}", c as u32),
        }
    }
    out.push('}');
}

/// A comment of one line.
pub fn comment(text: &str) -> String {
    let line = text.replace(['\n', '\r'], " ");
    format!("% {}", spelt_out(&line, |c| c != ' ' && !c.is_ascii_graphic()))
}

fn digit(c: char) -> Option<char> {
    match c {
        '0'..='9' => Some(c),
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10),
        _ => None,
    }
}

fn character(out: &mut String, c: char) {
    match (c, digit(c)) {
        ('_' | '#' | '%' | '&' | '$', _) => out.extend(['\\', c]),
        ('□', _) => out.push_str(r"\Box "),
        ('₀'..='₉', Some(digit)) => out.extend(['{', '}', '_', digit]),
        _ if c.is_ascii() => out.push(c),
        _ if let Some(math) = letters::in_math(c) => out.push_str(&math),
        _ => _ = write!(out, r"{{\langle\mathtt{{U{{+}}{:04X}}}\rangle}}", c as u32),
    }
}
