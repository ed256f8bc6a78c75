//! The letters beyond ASCII that TeX's standard fonts have, or can put together.

use unicode_normalization::UnicodeNormalization;

/// From `α` to `ω`, in the order of their code points.
const SMALL_GREEK: &str = r"\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa
    \lambda \mu \nu \xi \mathit{o} \pi \rho \varsigma \sigma \tau \upsilon \phi \chi \psi \omega";

/// From `Α` to `Ω`, where one code point is unused. Those that look Latin have no command, and are
/// set upright like the rest, which tells them from the Latin ones.
const CAPITAL_GREEK: &str = r"\mathrm{A} \mathrm{B} \Gamma \Delta \mathrm{E} \mathrm{Z} \mathrm{H}
    \Theta \mathrm{I} \mathrm{K} \Lambda \mathrm{M} \mathrm{N} \Xi \mathrm{O} \Pi \mathrm{P} -
    \Sigma \mathrm{T} \Upsilon \Phi \mathrm{X} \Psi \Omega";

/// Absent for a character that is no such letter.
pub fn in_math(character: char) -> Option<String> {
    let mut parts = character.nfd();
    parts.next().and_then(unaccented).and_then(|letter| parts.try_fold(letter, accented))
}

fn unaccented(letter: char) -> Option<String> {
    if letter.is_ascii_alphabetic() {
        return Some(letter.into());
    }
    // A Greek letter in another typeface, such as `𝛼` or `µ`, stands for the plain one.
    let plain = || letter.nfkc().next().filter(|_| letter.nfkc().count() == 1).and_then(greek);
    // The space ends the command's name.
    other_form(letter).or_else(|| greek(letter)).or_else(plain).map(|it| format!("{it} "))
}

fn greek(letter: char) -> Option<&'static str> {
    let (commands, first) = match letter {
        'α'..='ω' => (SMALL_GREEK, 'α'),
        'Α'..='Ρ' | 'Σ'..='Ω' => (CAPITAL_GREEK, 'Α'),
        _ => return None,
    };
    commands.split_whitespace().nth(letter as usize - first as usize)
}

fn other_form(letter: char) -> Option<&'static str> {
    Some(match letter {
        'ϵ' => r"\varepsilon",
        'ϑ' => r"\vartheta",
        'ϰ' => r"\varkappa",
        'ϖ' => r"\varpi",
        'ϱ' => r"\varrho",
        'ϕ' => r"\varphi",
        'ϝ' => r"\digamma",
        'Ϝ' => r"\mathrm{F}",
        'ℓ' => r"\ell",
        'ℵ' => r"\aleph",
        'ı' => r"\imath",
        'ß' => r"\textnormal{\ss}",
        'æ' => r"\textnormal{\ae}",
        'Æ' => r"\textnormal{\AE}",
        'œ' => r"\textnormal{\oe}",
        'Œ' => r"\textnormal{\OE}",
        'ø' => r"\textnormal{\o}",
        'Ø' => r"\textnormal{\O}",
        'ł' => r"\textnormal{\l}",
        'Ł' => r"\textnormal{\L}",
        _ => return None,
    })
}

fn accented(letter: String, mark: char) -> Option<String> {
    let command = match mark {
        '\u{300}' => r"\grave",
        '\u{301}' => r"\acute",
        '\u{302}' => r"\hat",
        '\u{303}' | '\u{342}' => r"\tilde",
        '\u{304}' => r"\bar",
        '\u{306}' => r"\breve",
        '\u{307}' => r"\dot",
        '\u{308}' => r"\ddot",
        '\u{30a}' => r"\mathring",
        '\u{30c}' => r"\check",
        // The smooth and the rough breathing, the cedilla, and the iota beneath.
        '\u{313}' => r"\overset{\textnormal{'}}",
        '\u{314}' => r"\overset{\textnormal{`}}",
        '\u{327}' => r"\underset{,}",
        '\u{345}' => r"\underset{\iota}",
        _ => return None,
    };
    Some(format!("{{{command}{{{letter}}}}}"))
}
