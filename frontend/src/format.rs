//! The one layout of a source.
//!
//! It changes only the space between tokens, but for adding the `|` before a first arm or constructor.
//!
//! 1. `outline` nests the tokens as the parser has nested the expressions.
//! 2. `trivia` finds the comments and blank lines between two tokens.
//! 3. `page` breaks a document into lines, and `style` says where each form may be broken.

mod outline;
mod page;
mod style;
mod trivia;

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources};
use crate::unit::Calculus;
use outline::Outline;

/// The text of a file in the one layout, or else its syntax errors.
pub fn format(
    sources: &Sources,
    file: FileId,
    calculus: Calculus,
) -> Result<String, Vec<Diagnostic>> {
    let outline = Outline::of(sources.text(file), sources.extent(file).start, calculus)?;
    let text = page::write(&outline, &style::document(&outline));
    // A file is about to be replaced, so this does not take its own work on trust.
    match Outline::of(&text, 1, calculus) {
        Ok(again) if again.content().eq(outline.content()) => Ok(text),
        _ => {
            let title = format!(
                "`{}` cannot be formatted without changing what it says",
                sources.name(file)
            );
            Err(vec![
                Diagnostic::error(title).hint("this is a fault in ltry; the file is left as it is"),
            ])
        }
    }
}
