//! Judgements and derivations, as text or LaTeX.

use super::{Assumption, Inference, PrincipalTyping};
use crate::diagnostic::Diagnostic;
use crate::limits::Limit;
use crate::print::{Printer, Style, Symbol};
use crate::types::{Head, TypeWriter};
use rustc_hash::FxHashSet;

/// Every line of a derivation repeats its term and contexts, so the text grows quadratically.
const LARGEST_DERIVATION: usize = 2_000;

impl PrincipalTyping<'_> {
    /// `Γ ⊢ M : A | Δ`, without the bar if `Δ` is empty.
    pub fn judgement(&self, style: Style) -> String {
        self.writer(style).judgement(&self.inferences[0])
    }

    /// As text, a conclusion with its premises indented below it. As LaTeX, a displayed formula.
    pub fn derivation(&self, style: Style) -> Result<String, Diagnostic> {
        self.check_size()?;
        let (mut writer, mut out) = (self.writer(style), String::new());
        match style {
            Style::Source => writer.outline(&mut out, 0, ""),
            Style::Latex => {
                out.push_str("\\[\n");
                writer.fraction(&mut out, 0);
                out.push_str("\\]\n");
            }
        }
        Ok(out)
    }

    fn check_size(&self) -> Result<(), Diagnostic> {
        let span = self.terms.spans[self.inferences[0].term];
        if self.inferences.len() > LARGEST_DERIVATION {
            let title =
                format!("the derivation is longer than the limit of {LARGEST_DERIVATION} rules");
            return Err(Diagnostic::error(title)
                .label(span, "of this term")
                .hint("derive a part of it"));
        }
        let concluded = self.inferences.iter().map(|inference| inference.ty);
        let assumed = self.assumptions.values().iter().map(|assumption| assumption.ty);
        let mut types = self.types.clone();
        let all = types.apply(Head::Tuple, &concluded.chain(assumed).collect::<Vec<_>>());
        types.walk(all, |_, _| Ok(())).map_err(|limit: Limit| limit.exceeded(span))
    }

    fn writer(&self, style: Style) -> Writer<'_> {
        Writer { typing: self, types: TypeWriter::new(&self.types), style }
    }

    fn premises(&self, conclusion: usize) -> Vec<usize> {
        let depth = |index: usize| self.inferences[index].depth;
        let above =
            (conclusion + 1..self.inferences.len()).take_while(|&i| depth(i) > depth(conclusion));
        above.filter(|&index| depth(index) == depth(conclusion) + 1).collect()
    }

    fn spelling(&self, subject: Symbol) -> &str {
        match subject {
            Symbol::Var(var) => &self.terms.vars[var],
            Symbol::Name(name) => &self.terms.names[name],
        }
    }

    /// `Γ` and `Δ`, outermost first, without what is hidden or cannot be mentioned.
    fn contexts(&self, inference: &Inference) -> (Vec<&Assumption>, Vec<&Assumption>) {
        let bound = std::iter::successors(inference.innermost, |&id| self.assumptions[id].outer);
        let is_var = |assumption: &&Assumption| matches!(assumption.subject, Symbol::Var(_));
        let mut seen = FxHashSet::from_iter([(true, "_"), (false, "_")]);
        let visible: Vec<_> = (bound.chain(self.free.iter().rev().copied()))
            .map(|id| &self.assumptions[id])
            .filter(|assumption| {
                seen.insert((is_var(assumption), self.spelling(assumption.subject)))
            })
            .collect();
        visible.into_iter().rev().partition(is_var)
    }
}

struct Writer<'t> {
    typing: &'t PrincipalTyping<'t>,
    types: TypeWriter<'t>,
    style: Style,
}

impl Writer<'_> {
    fn judgement(&mut self, inference: &Inference) -> String {
        let (style, (variables, names)) = (self.style, self.typing.contexts(inference));
        let mut out = String::new();
        self.context(&mut out, &variables);
        style.symbols(&mut out, if variables.is_empty() { "⊢ " } else { " ⊢ " });
        out +=
            &Printer { style, presentation: Some(&self.typing.presentation), ..Printer::default() }
                .print(self.typing.terms, inference.term)
                .text;
        style.symbols(&mut out, &format!(" : {}", self.types.show(inference.ty)));
        style.symbols(&mut out, if names.is_empty() { "" } else { " | " });
        self.context(&mut out, &names);
        out
    }

    fn context(&mut self, out: &mut String, assumptions: &[&Assumption]) {
        for (index, assumption) in assumptions.iter().enumerate() {
            self.style.symbols(out, if index == 0 { "" } else { ", " });
            self.style.identifier(out, self.typing.spelling(assumption.subject));
            let ty = self.types.show(assumption.ty);
            let letters: Vec<_> =
                assumption.quantified.iter().map(|&v| self.types.show(v)).collect();
            let quantifier = if letters.is_empty() {
                String::new()
            } else {
                format!("∀{}. ", letters.join(" "))
            };
            self.style.symbols(out, &format!(" : {quantifier}{ty}"));
        }
    }

    fn outline(&mut self, out: &mut String, index: usize, margin: &str) {
        let inference = &self.typing.inferences[index];
        out.extend(["(", inference.rule, ") ", &self.judgement(inference), "\n"]);
        let premises = self.typing.premises(index);
        for &premise in &premises {
            let (branch, beside) = if Some(&premise) == premises.last() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            out.extend([margin, branch]);
            crate::descend(|| self.outline(out, premise, &[margin, beside].concat()));
        }
    }

    fn fraction(&mut self, out: &mut String, index: usize) {
        let inference = &self.typing.inferences[index];
        // The conclusion is lettered first, as it is in the judgement alone.
        let (conclusion, margin) = (self.judgement(inference), "  ".repeat(inference.depth));
        out.extend([&margin, "\\dfrac{\n"]);
        for (position, premise) in self.typing.premises(index).into_iter().enumerate() {
            if position > 0 {
                out.extend([&margin, "  \\qquad\n"]);
            }
            crate::descend(|| self.fraction(out, premise));
        }
        out.extend([&margin, "}{", &conclusion, "}\\;("]);
        self.style.symbols(out, inference.rule);
        out.push_str(")\n");
    }
}
