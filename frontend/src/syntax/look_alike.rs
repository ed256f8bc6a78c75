//! Characters that belong to no token, and what was probably meant.

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::visible::is_invisible;
use unicode_normalization::UnicodeNormalization;

/// The name of a character that word processors and PDFs put in place of ASCII, and that ASCII.
fn look_alike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '“' | '”' | '„' | '‟' => ("curly double quote", "\""),
        '«' | '»' => ("angle quote", "\""),
        '″' => ("double prime", "\""),
        '‘' | '’' | '‚' | '‛' => ("curly single quote", "'"),
        '′' => ("prime", "'"),
        '´' => ("acute accent", "'"),
        '‐' | '‑' | '‒' => ("typographic hyphen", "-"),
        '–' => ("en dash", "-"),
        '—' | '―' => ("em dash", "--"),
        '×' => ("multiplication sign", "*"),
        '∗' | '⋆' => ("asterisk operator", "*"),
        '·' | '⋅' | '∙' => ("middle dot", "."),
        '÷' => ("division sign", "/"),
        '∕' | '⁄' => ("division slash", "/"),
        '≤' | '⩽' => ("less-or-equal sign", "<="),
        '≥' | '⩾' => ("greater-or-equal sign", ">="),
        '≠' => ("not-equal sign", "!="),
        '∧' => ("logical and", "&&"),
        '∨' => ("logical or", "||"),
        '¬' => ("not sign", "not"),
        '⇒' | '⟶' | '↦' | '⟹' => ("arrow", "->"),
        '∷' => ("proportion sign", "::"),
        '∶' => ("ratio sign", ":"),
        '∣' | '│' | '¦' => ("vertical line", "|"),
        '∼' | '˜' => ("tilde operator", "~"),
        '⟨' | '〈' => ("angle bracket", "("),
        '⟩' | '〉' => ("angle bracket", ")"),
        '∖' => ("set minus", "\\"),
        '。' => ("ideographic full stop", "."),
        _ => return None,
    })
}

/// Whether a character stands in for the quote round a string or a character.
pub fn is_false_quote(character: char) -> bool {
    matches!(look_alike(character), Some((_, "\"" | "'")))
}

pub fn stray(character: char, span: Span) -> Diagnostic {
    let code = format!("U+{:04X}", character as u32);
    let plain: String = character.nfkc().collect();
    let (title, hint) = if let Some((name, meant)) = look_alike(character) {
        (
            format!("unexpected {name} `{character}` ({code})"),
            Some(format!("write `{meant}` instead")),
        )
    } else if !character.is_ascii() && plain.bytes().all(|byte| byte.is_ascii_graphic()) {
        let hint = format!("write `{plain}` instead");
        (format!("unexpected character `{character}` ({code})"), Some(hint))
    } else if character == '\u{fffd}' || character == '\0' {
        let hint = "the file is damaged or is not text; save it as UTF-8";
        (format!("unexpected character {code}"), Some(hint.into()))
    } else if is_invisible(character) || character.escape_debug().len() > 2 {
        (format!("unexpected invisible character {code}"), Some("delete it".into()))
    } else {
        (format!("unexpected character `{character}`"), foreign_use(character).map(String::from))
    };
    Diagnostic::error(title).label(span, "").maybe_hint(hint)
}

/// What stands in ltry for a character's use in other languages.
fn foreign_use(character: char) -> Option<&'static str> {
    Some(match character {
        '$' => "there is no `$` operator; put the argument in parentheses",
        '`' => "a function always comes before its arguments: `f a b`",
        '#' => "a comment starts with `--`",
        '@' => "`++` joins lists, and there are no `@` patterns",
        '&' => "the operator is `&&`",
        '∘' => "compose functions with `compose f g`",
        _ => return None,
    })
}
