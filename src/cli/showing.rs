//! How far a term is reduced, and how its result is written.

use anyhow::Result;
use ltry::internal::Checked;
use ltry::{Ending, Engine, ErrorKind, Interrupt, Runner};
use ltry_frontend::normal_form::Numerals;
use ltry_frontend::print::Presentation;
use ltry_frontend::unit::Conventions;

/// What `--fold` spends on one definition, before it takes that to have no normal form.
const FOLD_FUEL: u64 = 1_000_000;
const FOLD_BYTES: usize = 16 << 20;

#[derive(clap::Args, Clone, Copy, Default)]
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

    pub fn applied_to<'a>(self, runner: Runner<'a>) -> Runner<'a> {
        runner.normalize(self.normalize).eta(self.eta)
    }

    /// All but the folding, which needs the source.
    pub fn presentation(self, conventions: Conventions) -> Presentation {
        let numerals = if self.eta { Numerals::UpToEta } else { Numerals::Exact };
        Presentation {
            numerals: conventions.church.then_some(numerals),
            de_bruijn: self.de_bruijn,
            ..Presentation::default()
        }
    }

    pub fn presentation_of(self, checked: &Checked, interrupt: &Interrupt) -> Result<Presentation> {
        let mut presentation = self.presentation(checked.analysis.conventions);
        for (name, definition) in checked.definitions().take_while(|_| self.fold) {
            let runner = definition.compile()?.runner().engine(Engine::Vm).interrupt(interrupt);
            let runner = runner.fuel(FOLD_FUEL).max_heap(FOLD_BYTES).max_stack(FOLD_BYTES);
            match runner.normalize(true).eta(self.eta).run() {
                Ok(answer) if answer.ending() == Ending::Normal => {
                    let (terms, root) = answer.value().term();
                    presentation.fold(name, terms, root);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error.into()),
                Ok(_) | Err(_) => {}
            }
        }
        Ok(presentation)
    }
}
