//! HM+: λ^try with its control made explicit.
//!
//! An application or a `try` is a `case` on how a term ended. The paper's three branches for
//! "not a throw" are always equal, so there is one, which keeps the translation linear.

mod display;

use ltry_frontend::index::Table;
use ltry_frontend::term::{Handler, NameId, Term, TermId, Terms};

/// Node `i` is the translation of source term `i`; the branches of `case`s come after those.
pub struct Hm<'a> {
    pub terms: &'a Terms,
    nodes: Table<TermId, Node<'a>>,
}

#[derive(Clone, Copy)]
pub enum Node<'a> {
    /// A form that HM+ has too. Its subterms stand for their translations.
    Shared(&'a Term),
    Case {
        scrutinee: TermId,
        thrown: OnThrow<'a>,
        ended: TermId,
    },
    /// What the scrutinee of the nearest `case` ended as.
    Ended,
    /// `Ended` applied to an argument.
    Apply(TermId),
    Thr(TermId, NameId),
    /// Tests whether `Ended` mentions a name that the nearest `case` binds.
    IfMentioned {
        then: TermId,
        otherwise: TermId,
    },
    /// `Ended`, kept inside the catch block of the nearest `case`.
    Stuck,
}

/// The `Thr` branch of a `case`.
#[derive(Clone, Copy)]
pub enum OnThrow<'a> {
    Pass,
    /// Binds the handlers' names in the scrutinee, afresh on each entry, and passes others on.
    Lookup(&'a [Handler]),
}

impl<'a> Hm<'a> {
    pub fn translate(terms: &'a Terms) -> Self {
        let mut nodes: Table<TermId, Node> =
            terms.nodes.values().iter().map(Node::Shared).collect();
        for (id, term) in terms.nodes.iter() {
            nodes[id] = match term {
                &Term::Apply(function, argument) => {
                    let ended = nodes.push(Node::Apply(argument));
                    Node::Case { scrutinee: function, thrown: OnThrow::Pass, ended }
                }
                &Term::Throw(name, payload) => Node::Thr(payload, name),
                Term::Try(body, handlers) => {
                    let (then, otherwise) = (nodes.push(Node::Stuck), nodes.push(Node::Ended));
                    let ended = nodes.push(Node::IfMentioned { then, otherwise });
                    Node::Case { scrutinee: *body, thrown: OnThrow::Lookup(handlers), ended }
                }
                _ => continue,
            };
        }
        Self { terms, nodes }
    }

    pub fn node(&self, id: TermId) -> Node<'a> {
        self.nodes[id]
    }

    /// The head and the arguments of a chain of applications.
    pub fn spine(&self, mut id: TermId) -> (TermId, Vec<TermId>) {
        let mut arguments = Vec::new();
        while let Node::Case { scrutinee, thrown: OnThrow::Pass, ended } = self.node(id)
            && let Node::Apply(argument) = self.node(ended)
        {
            arguments.push(argument);
            id = scrutinee;
        }
        arguments.reverse();
        (id, arguments)
    }
}
