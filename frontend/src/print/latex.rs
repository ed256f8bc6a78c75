//! Source text as LaTeX for math mode, needing only `amsmath` and `amssymb`.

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
    ("…", r"\dots "),
    (" ⊢ ", r" \vdash "),
    ("⊢ ", r"\vdash "),
    ("→", r"{\to}"),
    ("∀", r"\forall "),
    ("⟨", r"\langle "),
    ("⟩", r"\rangle "),
    (" ", r"\;"),
];

/// The commands for `α` to `ω`, in the order of their code points.
const GREEK: [&str; 25] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "mathit{o}",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "phi",
    "chi",
    "psi",
    "omega",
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

/// Appends text as it is, in a typewriter face.
pub fn typewriter(out: &mut String, text: &str) {
    out.push_str(r"\texttt{");
    for c in text.chars() {
        match c {
            '\\' | '{' | '}' | '^' | '~' | '_' => out.push_str(&format!(r"\char{}{{}}", c as u32)),
            '#' | '$' | '%' | '&' | ' ' => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out.push('}');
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
        ('α'..='ω', _) => out.extend([r"\", GREEK[c as usize - 'α' as usize], " "]),
        ('_' | '#' | '%' | '&' | '$', _) => out.extend(['\\', c]),
        ('□', _) => out.push_str(r"\Box "),
        ('₀'..='₉', Some(digit)) => out.extend(['{', '}', '_', digit]),
        _ if c.is_ascii() => out.push(c),
        _ => out.push_str(&format!(r"\text{{{c}}}")),
    }
}
