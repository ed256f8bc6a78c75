//! Whether bytes that are not Unicode are Windows-1252.
//!
//! Nearly any bytes are valid in it, so the question is whether they read as Western text. A
//! statistical detector tells that of a page, but of a word or two it guesses wildly. So the shape
//! of the text counts too: a Western accent sits in a word of ASCII letters, and other scripts
//! come out as runs of accents and symbols.

use encoding_rs::{Encoding, ISO_8859_2, ISO_8859_13, SHIFT_JIS};
use encoding_rs::{WINDOWS_1250, WINDOWS_1252, WINDOWS_1254, WINDOWS_1257, WINDOWS_1258};

/// What may touch a word on either side, or stand inside it.
const PUNCTUATION: &str = "‘’“”„«»‹›…–—\u{a0}";
/// What may stand inside a word, but not beside another symbol.
const JOINERS: &str = "·´×º²\u{ad}";
const PREFIXES: &str = "¿¡";
const SUFFIXES: &str = "®©™°²³€";
/// Symbols that Western text hardly has, and that other encodings use for their letters.
const RARITIES: &str = "ƒˆ˜¦¨¯¸¤";
/// The Greek letters that stand alone in formulas, `α β γ λ μ π ω Λ Σ Ω`, read as Windows-1252.
const GREEK_VARIABLES: &str = "áâãëìðùËÓÙ";
/// Letters that people list in a row, and whose bytes spell next to no word of another script.
const LISTED: &str = "äöüßåæøéèêÄÖÜÅÆØ";

/// Among fewer accented words than this, the detector cannot tell one Latin code page from another.
const FEW_WORDS: usize = 16;

/// `text` is the bytes read as Windows-1252, and `detected` is the detector's guess.
pub fn is_western(text: &str, detected: &'static Encoding) -> bool {
    let mut count = [0_usize; 5];
    runs(text).for_each(|run| count[run.shape() as usize] += 1);
    let [accents, _, bare_words, variables, jumbles] = count;
    if 4 * jumbles > accents || bare_words > 2 * accents || variables > accents {
        return false;
    }
    let latin = [WINDOWS_1250, WINDOWS_1257, WINDOWS_1258, ISO_8859_2, ISO_8859_13];
    if detected == WINDOWS_1252 {
        true
    } else if detected == WINDOWS_1254 {
        // It differs only in having Turkish letters for `ð`, `ý` and `þ`, which the detector tells.
        false
    } else if latin.contains(&detected) {
        accents < FEW_WORDS
    } else {
        accents > bare_words || bare_words == 0 && !has_usual_characters(text, detected)
    }
}

/// A lone symbol passes for a rare character of almost any code page, and the detector may take it
/// for one. So its guess counts only if the text has what is usual there.
fn has_usual_characters(text: &str, encoding: &'static Encoding) -> bool {
    if encoding == SHIFT_JIS {
        // Its characters start with the bytes of quotes and dashes, but do not pair them.
        let quotes = ['“', '”'].map(|quote| text.matches(quote).count());
        text.contains(|it| it > 'ÿ') && (quotes[0] == 0 || quotes[0] != quotes[1])
    } else {
        !encoding.is_single_byte() && runs(text).any(|run| run.characters.chars().nth(1).is_some())
    }
}

/// Whether a character is a letter beyond ASCII, and no symbol made of one, such as `µ` or `º`.
fn is_letter(character: char) -> bool {
    character >= 'À' && character.is_alphabetic() && !RARITIES.contains(character)
}

/// Characters beyond ASCII in a row, and the text on both sides.
struct Run<'a> {
    before: &'a str,
    characters: &'a str,
    after: &'a str,
}

enum Shape {
    /// Part of a word of ASCII letters, as in `café`.
    Accent,
    /// It says little: a symbol, or a word such as `à`.
    Slight,
    /// A word without an ASCII letter.
    BareWord,
    /// What a Greek letter in a formula turns into, as in `ëx` for `λx`.
    Variable,
    /// No language writes so.
    Jumble,
}

fn runs(text: &str) -> impl Iterator<Item = Run<'_>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].find(|it: char| !it.is_ascii())?;
        end = text[start..].find(|it: char| it.is_ascii()).map_or(text.len(), |it| start + it);
        Some(Run { before: &text[..start], characters: &text[start..end], after: &text[end..] })
    })
}

impl Run<'_> {
    fn shape(&self) -> Shape {
        let opened = self.characters.trim_start_matches(|it| is_in(&[PUNCTUATION, PREFIXES], it));
        let letters = opened.trim_end_matches(|it| is_in(&[PUNCTUATION, SUFFIXES], it));
        if letters.is_empty() || !letters.chars().all(is_letter) {
            return self.shape_of_symbols();
        }
        let before = if opened == self.characters { self.before } else { "" };
        let after = if letters == opened { self.after } else { "" };
        let word = || before.chars().next_back().into_iter().chain(letters.chars());
        if word().zip(word().skip(1)).any(|(this, next)| this.is_lowercase() && next.is_uppercase())
        {
            return Shape::Jumble;
        }
        let leading = before.bytes().rev().take(2).take_while(u8::is_ascii_alphabetic).count();
        let trailing = after.bytes().take(2).take_while(u8::is_ascii_alphabetic).count();
        // Shift-JIS spells a character as one of `ŠŒŽšœžŸ` and an ASCII letter.
        let may_be_kanji = letters.starts_with(|it| it > 'ÿ');
        match (letters.chars().count(), leading + trailing) {
            _ if letters == "ë" && is_binder(before) => Shape::Variable,
            (_, ..2) if may_be_kanji => Shape::BareWord,
            (1, 0) if GREEK_VARIABLES.contains(letters) => Shape::Variable,
            (1, 0) => Shape::Slight,
            (3.., 0) if letters.chars().all(|it| LISTED.contains(it)) => Shape::Slight,
            (_, 0) | (4.., _) => Shape::BareWord,
            _ => Shape::Accent,
        }
    }

    fn shape_of_symbols(&self) -> Shape {
        let mut symbols = self.characters.trim_matches(|it| PUNCTUATION.contains(it)).chars();
        let Some(first) = symbols.next() else { return Shape::Slight };
        let is_ascii_letter = |it: char| it.is_ascii_alphabetic();
        let splits_word = self.before.ends_with(is_ascii_letter)
            && self.after.starts_with(is_ascii_letter)
            && !JOINERS.contains(first);
        let is_usual = !first.is_control() && !is_letter(first) && !RARITIES.contains(first);
        if is_usual && !splits_word && symbols.all(|it| it == first) {
            Shape::Slight
        } else {
            Shape::Jumble
        }
    }
}

/// Whether an `ë` after this text stands where `λ` does in `λx.` or in `λxλy.`
fn is_binder(before: &str) -> bool {
    let mut word = before.chars().rev().take_while(|it| it.is_alphabetic());
    word.next().is_none() || word.next() == Some('ë')
}

fn is_in(sets: &[&str], character: char) -> bool {
    sets.iter().any(|set| set.contains(character))
}
