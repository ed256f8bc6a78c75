//! The forms that no source holds.

use ltry_frontend::term::NameId;

/// A form that arises only in a translation or in the state of an evaluator.
#[derive(Clone, Debug)]
pub(crate) struct Extra {
    pub kind: Kind,
    pub names: Box<[NameId]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// HM+'s `case`. It binds `nt` and then the names of the `try` it translates. Its parts are the
    /// scrutinee and the four branches, each an abstraction over its special variable.
    Case,
    /// `if n ∈ {n̄} then M else N`, with the names `n, n̄`.
    IfCaught,
    /// `if {n̄} ∈ M then N else P`
    IfMentioned,
    /// `lookup n in C`, with the names `n, n̄` and each handler as an abstraction.
    Lookup,
    /// `Stuck M; C`, with the names `n̄`; `M` comes before the handlers.
    Stuck,
    /// The Either evaluator's `Left (M, n)`.
    Left,
    Right,
    /// CDC's prompt, over its number.
    Prompt,
    /// CDC's prompts and contexts, innermost first.
    Sequence,
    /// CDC's `⟨e, D, E, q⟩`.
    State,
}
