//! Characters that a reader cannot see, or that a terminal would obey, spelt out as escapes.

use std::borrow::Cow;

/// Whether a terminal takes a character as a command. A line feed and a tab only lay text out.
pub fn is_command(character: char) -> bool {
    character.is_control() && !matches!(character, '\n' | '\t')
}

/// Whether a character shows as nothing or passes for a space, or is a [command](is_command).
pub fn is_invisible(character: char) -> bool {
    if character.is_ascii() {
        return is_command(character);
    }
    // Unicode's default-ignorable code points, the marks of annotations, and the blank of Braille.
    let has_no_glyph = matches!(
        character as u32,
        0xad | 0x34f
            | 0x61c
            | 0x115f..=0x1160
            | 0x17b4..=0x17b5
            | 0x180b..=0x180f
            | 0x200b..=0x200f
            | 0x202a..=0x202e
            | 0x2060..=0x206f
            | 0x2800
            | 0x3164
            | 0xfe00..=0xfe0f
            | 0xfeff
            | 0xffa0
            | 0xfff0..=0xfffb
            | 0x1bca0..=0x1bca3
            | 0x1d173..=0x1d17a
            | 0xe0000..=0xe0fff
    );
    has_no_glyph || character.is_control() || character.is_whitespace()
}

/// The text with each [invisible](is_invisible) character written as in a string: `\u{200b}`.
pub fn visible(text: &str) -> Cow<'_, str> {
    spelt_out(text, is_invisible)
}

/// The text with the chosen characters written as escapes.
pub fn spelt_out(text: &str, is_chosen: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&is_chosen) {
        return text.into();
    }
    let mut spelt = String::with_capacity(text.len());
    for character in text.chars() {
        if is_chosen(character) {
            spelt.extend(character.escape_unicode());
        } else {
            spelt.push(character);
        }
    }
    spelt.into()
}
