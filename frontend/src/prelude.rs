//! The prelude and the standard modules, of which only what a program may mention is parsed.
//!
//! They are one text and one scope, in which a module's members have qualified names.

use crate::diagnostic::Report;
use crate::source::PRELUDE;
use crate::syntax::parse_library;
use crate::syntax::tree::{Declaration, Tree};
use std::ops::Range;

/// The heading below which, up to the next heading, qualified names are hidden from programs.
const PRIVATE: &str = "---- Private ----";

/// A name, and the declaration of it with the comments that follow that.
struct Piece {
    name: &'static str,
    extent: Range<usize>,
    is_private: bool,
}

/// Each declaration begins a line with its keyword, and no other line does. A `data` declaration
/// takes one line, and is a piece for each name that it declares.
fn pieces() -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::with_capacity(1024);
    let (mut start, mut open, mut is_private) = (0, 0, false);
    for line in PRELUDE.split_inclusive('\n') {
        let declared = line.strip_prefix("def ").or_else(|| line.strip_prefix("data "));
        if let Some(declared) = declared {
            pieces[open..].iter_mut().for_each(|piece| piece.extent.end = start);
            open = pieces.len();
            let most = if line.starts_with("def ") { 1 } else { usize::MAX };
            let parts = declared.split(['=', '|']).take(most);
            pieces.extend(parts.filter_map(|it| it.split_ascii_whitespace().next()).map(|name| {
                let is_private = is_private && name.contains('.');
                Piece { name, extent: start..PRELUDE.len(), is_private }
            }));
        } else if line.starts_with("---- ") {
            is_private = line.starts_with(PRIVATE);
        }
        start += line.len();
    }
    pieces
}

/// Parses the declarations whose names the tree holds, and so on from those, where the prelude's
/// text begins at `base`. The other names go to [`Tree::unparsed`].
pub(crate) fn parse_mentioned(base: u32, tree: &mut Tree, report: &mut Report) -> Vec<Declaration> {
    let (mut waiting, mut parsed) = (pieces(), Vec::new());
    loop {
        let is_mentioned = |piece: &mut Piece| tree.symbols.find(piece.name).is_some();
        let wanted: Vec<Piece> = waiting.extract_if(.., is_mentioned).collect();
        if wanted.is_empty() {
            break;
        }
        for Piece { name, extent, is_private } in wanted {
            tree.private.extend(tree.symbols.find(name).filter(|_| is_private));
            let start = base + extent.start as u32;
            if parsed.iter().all(|&(earlier, _)| earlier != start) {
                parsed.push((start, parse_library(&PRELUDE[extent], start, tree, report)));
            }
        }
    }
    tree.unparsed = waiting.iter().filter(|it| !it.is_private).map(|it| it.name).collect();
    tree.unparsed.dedup();
    parsed.sort_by_key(|&(start, _)| start);
    parsed.into_iter().flat_map(|(_, declarations)| declarations).collect()
}
