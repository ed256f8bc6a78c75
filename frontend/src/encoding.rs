//! Bytes to text, for sources and for what programs read.
//!
//! Unicode shows itself by its mark or its form. An older encoding can only be guessed, and a wrong
//! guess would change a program's answer in silence. So it is taken only where the text leaves no
//! real doubt, and is otherwise refused by name.

mod unicode;
mod western;

use crate::diagnostic::Diagnostic;
use crate::syntax::skim;
use crate::unit::Calculus;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252, WINDOWS_1253};
use std::borrow::Cow;
use std::{fmt, io};
use unicode::Unicode;

/// The code pages that have a `λ`. No two spell it alike.
static WITH_LAMBDA: [&Encoding; 5] = [GBK, SHIFT_JIS, EUC_KR, BIG5, WINDOWS_1253];

/// The detector is slow, and no surer for seeing more than this.
const SAMPLE_BYTES: usize = 1 << 16;

/// Decodes what a program reads, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> io::Result<String> {
    let refusal = |cause| io::Error::new(io::ErrorKind::InvalidData, format!("{cause}; {ADVICE}"));
    let text = match Unicode::read(bytes) {
        Some(unicode) => unicode.whole().map_err(Undecodable::from),
        None => as_western(bytes, detect(bytes)),
    };
    text.map(with_line_feeds).map_err(refusal)
}

/// Decodes a source, and ends every line with `\n`. The error calls it `name`.
pub fn decode_source(name: &str, bytes: &[u8], calculus: Calculus) -> Result<String, Diagnostic> {
    SourceDecoder::new(calculus).decode(bytes).map_err(|cause| cause.diagnostic(name))
}

/// Decodes a source that may arrive in pieces. It knows more than [`decode`] does: a `λ` that binds
/// gives its encoding away, and what a comment holds does not matter.
pub struct SourceDecoder {
    calculus: Calculus,
    /// What a `λ` in an earlier piece has shown.
    proven: Option<&'static Encoding>,
}

impl SourceDecoder {
    pub fn new(calculus: Calculus) -> SourceDecoder {
        SourceDecoder { calculus, proven: None }
    }

    pub fn decode(&mut self, bytes: &[u8]) -> Result<String, Undecodable> {
        let text = match (self.proven.and_then(|it| exactly(it, bytes)), Unicode::read(bytes)) {
            (Some(text), _) => text,
            (None, Some(unicode)) if unicode.is_whole() => unicode.text,
            (None, Some(damaged)) if !self.is_spoilt(&damaged.text) => damaged.text,
            (None, Some(damaged)) => self.by_lambda(bytes).map_or_else(|| damaged.whole(), Ok)?,
            (None, None) => self.without_unicode(bytes)?,
        };
        Ok(with_line_feeds(text))
    }

    /// What may stand for a piece that could not be decoded, since it may lie in a comment.
    pub fn blotted(bytes: &[u8]) -> String {
        let blot = |&byte: &u8| if byte.is_ascii() { byte.into() } else { unicode::LOST };
        with_line_feeds(bytes.iter().map(blot).collect())
    }

    /// Whether some [blotted](Self::blotted) bytes lie outside the comments of a text.
    pub fn is_spoilt(&self, text: &str) -> bool {
        self.code_has(text, |it| it == unicode::LOST)
    }

    fn without_unicode<'a>(&mut self, bytes: &'a [u8]) -> Result<Cow<'a, str>, Undecodable> {
        if let Some(text) = self.by_lambda(bytes) {
            return Ok(text);
        }
        let detected = detect(bytes);
        as_western(bytes, detected).or_else(|refusal| {
            let is_harmless = |text: &Cow<str>| !self.code_has(text, |it| !it.is_ascii());
            let western = Some(WINDOWS_1252.decode_without_bom_handling(bytes).0);
            let western = western.filter(is_harmless).ok_or(refusal)?;
            // Only comments are at stake, and a diagnostic may as well quote them by the guess.
            Ok(exactly(detected, bytes).filter(is_harmless).unwrap_or(western))
        })
    }

    fn by_lambda<'a>(&mut self, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
        let reading = |encoding| {
            let text = with_line_feeds(exactly(encoding, bytes)?);
            skim::binds_in_greek(&text, self.calculus).then_some((encoding, text))
        };
        let (encoding, text) = WITH_LAMBDA.into_iter().find_map(reading)?;
        // EUC-JP spells `λ` as GBK does, and ISO 8859-7 as Windows-1253 does.
        let is_foreign = |it: char| !it.is_ascii() && !('Α'..='ω').contains(&it);
        if reading(detect(bytes)).is_some_and(|(_, rival)| rival != text)
            && self.code_has(&text, is_foreign)
        {
            return None;
        }
        self.proven = Some(encoding);
        Some(text.into())
    }

    fn code_has(&self, text: &str, is_sought: impl Fn(char) -> bool) -> bool {
        skim::code_has(&with_line_feeds(text.into()), self.calculus, is_sought)
    }
}

/// Absent if the bytes are not valid in the encoding.
fn exactly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)
}

/// The likeliest code page. It is Windows-1252 if that reads the same.
fn detect(bytes: &[u8]) -> &'static Encoding {
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + SAMPLE_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    let guess = detector.guess(None, Utf8Detection::Deny);
    if exactly(guess, bytes) == exactly(WINDOWS_1252, bytes) { WINDOWS_1252 } else { guess }
}

fn as_western<'a>(
    bytes: &'a [u8],
    detected: &'static Encoding,
) -> Result<Cow<'a, str>, Undecodable> {
    let text = WINDOWS_1252.decode_without_bom_handling(bytes).0;
    if western::is_western(&text, detected) {
        return Ok(text);
    }
    let readable = &text[..Encoding::ascii_valid_up_to(bytes)];
    let guess = with_greek_letters(bytes).or(Some(detected).filter(|&it| it != WINDOWS_1252));
    Err(Undecodable { line: last_line(readable), fault: Fault::CodePage(guess) })
}

/// The code page in which the bytes are a formula. The detector knows only prose.
fn with_greek_letters(bytes: &[u8]) -> Option<&'static Encoding> {
    let is_plain = |it: char| it.is_ascii() || ('Ά'..='ώ').contains(&it);
    WITH_LAMBDA.into_iter().find(|&encoding| {
        let text = exactly(encoding, bytes).filter(|text| text.chars().all(is_plain));
        // Most bytes are Greek letters in Windows-1253, so there it takes a `λ`.
        text.is_some_and(|text| encoding != WINDOWS_1253 || text.contains('λ'))
    })
}

fn with_line_feeds(text: Cow<str>) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}

/// The number of the line that goes on after this text.
fn last_line(text: &str) -> usize {
    1 + with_line_feeds(text.into()).matches('\n').count()
}

const ADVICE: &str = "save it as UTF-8";

/// Why bytes were not taken as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Undecodable {
    /// The first that is in doubt, counting from 1.
    pub line: usize,
    fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fault {
    /// Some bytes are not valid in the form of Unicode that the rest is in.
    Damaged(&'static str),
    /// With the best guess at which, if there is one.
    CodePage(Option<&'static Encoding>),
}

impl From<unicode::Damage> for Undecodable {
    fn from(damage: unicode::Damage) -> Undecodable {
        Undecodable { line: last_line(&damage.readable), fault: Fault::Damaged(damage.form) }
    }
}

impl Undecodable {
    pub fn diagnostic(&self, name: &str) -> Diagnostic {
        let hint = match self.fault {
            Fault::CodePage(Some(guess)) => {
                format!(
                    "{ADVICE}; if the guess is right, `iconv -f {} -t UTF-8` does",
                    iconv(guess)
                )
            }
            Fault::CodePage(None) | Fault::Damaged(_) => ADVICE.into(),
        };
        Diagnostic::error(format!("cannot read `{name}`: {self}")).hint(hint)
    }
}

/// The name by which `iconv` knows an encoding with all that Windows adds to it.
fn iconv(encoding: &'static Encoding) -> &'static str {
    match encoding.name() {
        "EUC-KR" => "CP949",
        "Shift_JIS" => "CP932",
        name => name,
    }
}

impl fmt::Display for Undecodable {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let line = self.line;
        match self.fault {
            Fault::Damaged(form) => {
                write!(
                    out,
                    "line {line} is not valid {form}; it is damaged, or in another encoding"
                )
            }
            Fault::CodePage(None) => {
                write!(out, "line {line} is not UTF-8, and its encoding cannot be told")
            }
            Fault::CodePage(Some(guess)) => {
                write!(out, "line {line} is not UTF-8; its encoding may be {}", guess.name())
            }
        }
    }
}
