//! Reduction and translation keep types.

use crate::generate::grammars::*;
use crate::generate::types::Type;
use crate::rules::{BY_NAME, BY_VALUE, first_steps, options, parse};
use crate::{Verdict, for_all};
use ltry_calculi::{Rule, Step, Target, translate};
use ltry_frontend::principal::principal_typing;
use ltry_frontend::print::{self, Style};
use ltry_frontend::term::Term;
use ltry_frontend::unit::{Calculus, Unit};
use proptest::{prop_assert, prop_assert_eq};

/// `Γ ⊢ ` and ` : A | Δ`
fn typing(unit: &Unit) -> Option<(String, String)> {
    let judgement = principal_typing(unit).ok()?.judgement(Style::Source);
    let (context, rest) = judgement.split_once("⊢ ")?;
    let after_term = rest.strip_prefix(&print::term(&unit.terms, unit.root))?;
    Some((context.into(), after_term.into()))
}

fn carries_a_name_out(before: &Step, after: &Step) -> bool {
    let leaves_try = matches!(after.rule, Some(Rule::TryThrow | Rule::TryPass));
    let Some(redex) = before.redex.clone().filter(|_| leaves_try) else { return false };
    let Unit { terms, root, .. } = parse(&before.term[redex], BY_NAME);
    let Term::Try(body, handlers) = &terms[root] else { return false };
    let Term::Throw(_, payload) = terms[*body] else { return false };
    let is_own = |name| handlers.iter().any(|handler| handler.name == name);
    terms.subterms(payload).any(|id| terms[id].mentioned_names().iter().any(|&name| is_own(name)))
}

#[test]
fn reduction_keeps_the_typing_unless_a_payload_carries_a_name_out() {
    for (grammar, options) in
        [(PURE_TERMS, BY_NAME), (PURE_TERMS, BY_VALUE), (CLOSED_TERMS, BY_NAME)]
    {
        for_all(&grammar, 60, |source| {
            let unit = parse(source, options);
            let Some(original) = typing(&unit) else { return Ok(Verdict::Vacuous) };
            let steps = first_steps(&unit);
            for pair in steps.windows(2).take_while(|pair| !carries_a_name_out(&pair[0], &pair[1]))
            {
                // The reduct has the original's typing just if sharing a type costs nothing.
                let both = format!("if True then {source} else {}", pair[1].term);
                prop_assert_eq!(
                    typing(&parse(&both, options)),
                    Some(original.clone()),
                    "in {}",
                    both
                );
            }
            Ok(Verdict::Holds)
        });
    }
}

#[test]
fn the_image_in_lambda_mu_has_the_type_of_its_term() {
    let closed_type = |unit: &Unit| Some(typing(unit)?.1.strip_prefix(" : ")?.to_owned());
    for_all(&PURE_TERMS, 300, |open| {
        let handlers = "catch n(_) = r; catch m(_) = r; catch n1(_) = r";
        let unit = parse(&format!("λr a x y z f x1 w. try ({open}); {handlers}"), BY_NAME);
        // Past `z`, a type variable is no longer the one letter that `Type` reads.
        let lettered = |ty: &String| !ty.contains(|c: char| c.is_ascii_digit());
        let Some(ty) = closed_type(&unit).filter(lettered) else { return Ok(Verdict::Vacuous) };
        let image = translate(&unit, Target::LambdaMu).expect("a pure term has an image");
        let image_type = closed_type(&parse(&image, options(Calculus::LambdaMu, None)));
        prop_assert!(image_type.is_some(), "{} has no type", image);
        let Some(image_type) = image_type.filter(lettered) else { return Ok(Verdict::Vacuous) };
        let general =
            Type::parse(&image_type).map_variables(&mut |v| Type::Variable(v.to_ascii_uppercase()));
        prop_assert!(
            general.instance_for(&Type::parse(&ty)).is_some(),
            "{} : {}, not {}",
            image,
            image_type,
            ty
        );
        Ok(Verdict::Holds)
    });
}
