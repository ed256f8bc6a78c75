//! Bytes to text, for sources and for what programs read.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Decodes a file as people save them, and ends every line with `\n`.
///
/// A byte-order mark decides the encoding. Without one, text is UTF-16 if its zero bytes say so,
/// else UTF-8 if it is valid or nearly so, else Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    let text = if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        encoding.decode_without_bom_handling(&bytes[mark..]).0
    } else if let Some(encoding) = unmarked_utf16(bytes) {
        encoding.decode_without_bom_handling(bytes).0
    } else if let Ok(text) = str::from_utf8(bytes) {
        Cow::Borrowed(text)
    } else if is_damaged_utf8(bytes) {
        String::from_utf8_lossy(bytes)
    } else {
        WINDOWS_1252.decode_without_bom_handling(bytes).0
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}

/// Windows-1252 seldom spells a UTF-8 character by chance, so one bad byte must not garble the rest.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let (mut characters, mut faults) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        characters += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    characters >= faults
}

/// In UTF-16, every space, digit and line end has a zero for its high byte, and little else has one.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    const SAMPLE_UNITS: usize = 2048;
    let (units, []) = bytes.as_chunks::<2>() else { return None };
    let sample = &units[..units.len().min(SAMPLE_UNITS)];
    let zeros = |side: usize| sample.iter().filter(|unit| unit[side] == 0).count();
    let is_high =
        |side: usize| zeros(side) * 10 > sample.len() && zeros(side) > 4 * zeros(1 - side);
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| is_high(side)).map(|(_, it)| it)
}

#[cfg(test)]
mod tests {
    use super::decode;

    const TEXT: &str = "def café = λx. \"привет 𝜆\"\nend\n";

    #[test]
    fn unicode_with_or_without_a_mark() {
        for text in [TEXT.to_string(), format!("\u{feff}{TEXT}")] {
            let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
            for bytes in
                [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
            {
                assert_eq!(decode(&bytes), TEXT);
            }
        }
    }

    #[test]
    fn windows_1252() {
        assert_eq!(decode(b"caf\xe9 \x80"), "café €");
    }

    #[test]
    fn utf8_with_a_bad_byte() {
        assert_eq!(decode(&["λx. ".as_bytes(), b"\xe9"].concat()), "λx. \u{fffd}");
    }

    #[test]
    fn line_ends() {
        assert_eq!(decode(b"a\r\nb\rc\n\r\n"), "a\nb\nc\n\n");
    }

    #[test]
    fn a_stray_zero_is_not_utf16() {
        assert_eq!(decode(b"one two three four five\0"), "one two three four five\0");
        assert_eq!(decode(b""), "");
    }
}
