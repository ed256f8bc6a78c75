//! The prelude, of which only the definitions that a program may mention are parsed.

use crate::diagnostic::Report;
use crate::source::PRELUDE;
use crate::syntax::parse;
use crate::syntax::tree::{Declaration, Tree};
use crate::unit::Calculus;
use std::ops::Range;

/// A declaration, with the comments that follow it.
struct Piece {
    /// That of a definition or its signature. A `data` declaration has none, and is always parsed.
    name: Option<&'static str>,
    extent: Range<usize>,
}

/// Each declaration of the prelude begins a line with its keyword, and no other line does.
fn pieces() -> Vec<Piece> {
    let (mut pieces, mut start): (Vec<Piece>, usize) = (Vec::new(), 0);
    for line in PRELUDE.split_inclusive('\n') {
        let name = line.strip_prefix("def ").and_then(|rest| rest.split(' ').next());
        if name.is_some() || line.starts_with("data ") {
            pieces.push(Piece { name, extent: start..start });
        }
        start += line.len();
        pieces.last_mut().into_iter().for_each(|last| last.extent.end = start);
    }
    pieces
}

/// Parses the declarations whose names the tree holds, and so on from those, where the prelude's
/// text begins at `base`. The other names go to [`Tree::unparsed`].
pub(crate) fn parse_mentioned(base: u32, tree: &mut Tree, report: &mut Report) -> Vec<Declaration> {
    let (mut waiting, mut parsed) = (pieces(), Vec::new());
    loop {
        let is_mentioned =
            |it: &mut Piece| it.name.is_none_or(|name| tree.symbols.find(name).is_some());
        let wanted: Vec<Piece> = waiting.extract_if(.., is_mentioned).collect();
        if wanted.is_empty() {
            break;
        }
        for Piece { extent, .. } in wanted {
            let start = base + extent.start as u32;
            parsed.push((
                start,
                parse(&PRELUDE[extent], start, Calculus::Try, tree, report).declarations,
            ));
        }
    }
    tree.unparsed = waiting.iter().filter_map(|piece| piece.name).collect();
    tree.unparsed.dedup();
    parsed.sort_by_key(|&(start, _)| start);
    parsed.into_iter().flat_map(|(_, declarations)| declarations).collect()
}
