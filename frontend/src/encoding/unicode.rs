//! UTF-8, UTF-16 and UTF-32, known by a byte-order mark or by their form.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;

/// What stands for bytes that are not valid.
pub const LOST: char = char::REPLACEMENT_CHARACTER;

/// The units that are looked at to tell the form of a text without a mark.
const SAMPLE_UNITS: usize = 2048;

pub struct Unicode<'a> {
    pub text: Cow<'a, str>,
    /// The name of the form, if some bytes are not valid in it.
    damaged: Option<&'static str>,
}

pub struct Damage {
    pub form: &'static str,
    /// The text before the first fault.
    pub readable: String,
}

type ByteOrder = fn([u8; 4]) -> u32;

impl<'a> Unicode<'a> {
    /// Absent if the bytes are in no form of Unicode, even a damaged one.
    pub fn read(bytes: &'a [u8]) -> Option<Unicode<'a>> {
        // The mark of UTF-32 starts as that of UTF-16 does, so it goes first.
        let orders: [ByteOrder; 2] = [u32::from_le_bytes, u32::from_be_bytes];
        if let Some(order) = orders.into_iter().find(|&order| is_utf32(bytes, order)) {
            return Some(Unicode::from_utf32(bytes, order));
        }
        // The decoders begin by asking the processor for its features, which is slow in a virtual machine.
        if let Ok(text) = str::from_utf8(bytes)
            && !text.starts_with('\u{feff}')
            && !text.contains('\0')
        {
            return Some(Unicode { text: text.into(), damaged: None });
        }
        let (encoding, mark) = Encoding::for_bom(bytes)
            .or_else(|| Some((unmarked_utf16(bytes)?, 0)))
            .or_else(|| is_mostly_utf8(bytes).then_some((UTF_8, 0)))?;
        let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
        Some(Unicode { text, damaged: is_damaged.then_some(encoding.name()) })
    }

    fn from_utf32(bytes: &[u8], order: ByteOrder) -> Unicode<'a> {
        let (units, rest) = bytes.as_chunks::<4>();
        let characters = units.iter().map(|&unit| char::from_u32(order(unit)));
        let characters = characters.chain((!rest.is_empty()).then_some(None));
        let damaged = characters.clone().any(|it| it.is_none()).then_some("UTF-32");
        let text = characters.map(|it| it.unwrap_or(LOST)).skip_while(|&it| it == '\u{feff}');
        Unicode { text: text.collect(), damaged }
    }

    pub fn is_whole(&self) -> bool {
        self.damaged.is_none()
    }

    pub fn whole(self) -> Result<Cow<'a, str>, Damage> {
        let Some(form) = self.damaged else { return Ok(self.text) };
        Err(Damage { form, readable: self.text.chars().take_while(|&it| it != LOST).collect() })
    }
}

/// Without a mark, every unit must lie in a plane that has characters. Two units of UTF-16 do not,
/// unless the second is a control that no text has.
fn is_utf32(bytes: &[u8], order: ByteOrder) -> bool {
    let (units, rest) = bytes.as_chunks::<4>();
    let mut sample = units.iter().take(SAMPLE_UNITS).map(|&unit| order(unit)).peekable();
    match sample.peek() {
        None => false,
        Some(0xfeff) => true,
        Some(_) => {
            rest.is_empty() && sample.all(|unit| unit != 0 && matches!(unit >> 16, ..4 | 14))
        }
    }
}

/// In UTF-16, every space, digit and line end has a zero for its high byte, and little else has one.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, []) = bytes.as_chunks::<2>() else { return None };
    let sample = &units[..units.len().min(SAMPLE_UNITS)];
    let zeros = |side: usize| sample.iter().filter(|unit| unit[side] == 0).count();
    let is_high =
        |side: usize| zeros(side) * 10 > sample.len() && zeros(side) > 4 * zeros(1 - side);
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| is_high(side)).map(|(_, it)| it)
}

/// Other encodings spell a character of UTF-8 by chance less often than they break its rules.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        return true;
    }
    let (mut characters, mut faults) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        characters += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    characters >= faults
}
