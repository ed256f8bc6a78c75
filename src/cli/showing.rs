//! The options for how far a term is reduced, and how its result is written.

use anyhow::Result;
use ltry::internal::{self, Checked};
use ltry::{Interrupt, Runner};
use ltry_frontend::print::Presentation;
use ltry_frontend::unit::Conventions;

#[derive(clap::Args, Clone, Copy, Default, PartialEq)]
pub struct Showing {
    /// For a term, go on to normalise each part of the normal form, under λ too
    #[arg(long, alias = "normalise")]
    pub normalize: bool,

    /// Normalise a term, with λx. M x → M where x is not free in M
    #[arg(long)]
    pub eta: bool,

    /// Write each part of a term that is the normal form of a definition by that name
    #[arg(long)]
    pub fold: bool,

    /// Write a term's bound variables as indices, counting from 0
    #[arg(long)]
    pub de_bruijn: bool,
}

impl Showing {
    /// The options that were given.
    pub fn flags(self) -> impl Iterator<Item = &'static str> {
        let Showing { normalize, eta, fold, de_bruijn } = self;
        let all = [
            (normalize, "--normalize"),
            (eta, "--eta"),
            (fold, "--fold"),
            (de_bruijn, "--de-bruijn"),
        ];
        all.into_iter().filter_map(|(is_given, flag)| is_given.then_some(flag))
    }

    fn meaning(self) -> internal::Showing {
        let Showing { normalize, eta, fold, de_bruijn } = self;
        internal::Showing { normalize, eta, fold, de_bruijn }
    }

    pub fn applied_to<'a>(self, runner: Runner<'a>) -> Runner<'a> {
        self.meaning().applied_to(runner)
    }

    /// All but the folding, which needs the source.
    pub fn presentation(self, conventions: Conventions) -> Presentation {
        self.meaning().presentation(conventions)
    }

    pub fn presentation_of(self, checked: &Checked, interrupt: &Interrupt) -> Result<Presentation> {
        Ok(self.meaning().presentation_of(checked, interrupt)?)
    }
}
