//! The translations λ^try → λμ and λμ → CDC, as source text.

mod image;
mod to_cdc;
mod to_lambda_mu;

use image::Image;
use ltry_frontend::diagnostic::Diagnostic;
use ltry_frontend::print;
use ltry_frontend::unit::{Calculus, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    LambdaMu,
    Cdc,
}

/// The image of a λ^try or λμ term, which gives the same first-order result when it is run.
pub fn translate(unit: &Unit, target: Target) -> Result<String, Diagnostic> {
    let mut image = Image { source: &unit.terms, terms: unit.terms.clone() };
    let in_lambda_mu = match (unit.calculus, target) {
        (Calculus::Try, _) => to_lambda_mu::translate(&mut image, unit.root, unit.strategy)?,
        (Calculus::LambdaMu, _) => unit.root,
        (Calculus::Cdc, Target::Cdc) => return Ok(print::term(&unit.terms, unit.root)),
        _ => {
            return Err(Diagnostic::error("this calculus has no such translation")
                .hint("λ^try translates to λμ and to CDC, and λμ to CDC"));
        }
    };
    let (root, calculus) = match target {
        Target::LambdaMu => (in_lambda_mu, Calculus::LambdaMu),
        Target::Cdc => (to_cdc::translate(&mut image, in_lambda_mu), Calculus::Cdc),
    };
    image.respell_for(calculus);
    Ok(print::term(&image.terms, root))
}
