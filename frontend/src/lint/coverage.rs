//! Which values a `case` misses, and which of its arms no value reaches.
//!
//! The search splits the values as a decision tree would. Each leaf has either a first matching
//! arm, which is therefore reachable, or none, and then the path to it describes a missing value.

use super::Subject;
use crate::constructor::{ConId, Notation};
use crate::diagnostic::{Diagnostic, Report};
use crate::limits::{COVERAGE_SPARE_STEPS, COVERAGE_STEPS_PER_PATTERN};
use crate::source::Span;
use crate::term::{Literal, Pattern, PatternId, Term, TermId, Terms};
use rustc_hash::FxHashMap;

impl Subject<'_> {
    pub(super) fn check_cases(&self, warnings: &mut Report, lints: &mut Report) {
        // Shared by all the cases, so that many intricate ones take no longer than one.
        let mut spare_steps = COVERAGE_SPARE_STEPS;
        for (id, term) in self.user_terms() {
            let Term::Case(scrutinee, arms) = term else { continue };
            let pattern_span = |arm: usize| self.declared.pattern_spans[arms[arm].0];
            let (whole, scrutinee) = (self.terms.spans[id], self.terms.spans[*scrutinee]);
            // A binder's pattern comes before the value that it matches.
            let is_binder = pattern_span(0).start < scrutinee.end;
            let place = if is_binder { pattern_span(0) } else { whole.to(scrutinee) };
            let Ok(coverage) = Search::run(self.terms, arms, &mut spare_steps) else {
                let lint =
                    Diagnostic::warning("this `case` is too intricate to check for missing values");
                lints.add(lint.label(place, ""));
                continue;
            };
            if let Some(value) = coverage.missing {
                warnings.add(missing_value(&value, place, is_binder));
            }
            for arm in (0..arms.len()).filter(|&arm| !coverage.is_reached[arm]) {
                let warning = Diagnostic::warning("this arm is never reached");
                warnings
                    .add(warning.label(pattern_span(arm), "earlier arms match all that this does"));
            }
        }
    }
}

fn missing_value(value: &str, place: Span, is_binder: bool) -> Diagnostic {
    let (subject, hint) = match is_binder {
        true => ("pattern", "use a `case`, with an arm for each possibility".into()),
        false => ("`case`", format!("add an arm: `| {value} -> …`")),
    };
    Diagnostic::warning(format!("this {subject} does not match `{value}`"))
        .label(place, "that value would end the run")
        .hint(hint)
}

/// A part of the value being matched. The fields of a constructor are numbered consecutively.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape<'a> {
    Construct(ConId),
    Literal(&'a Literal),
}

/// An arm, and what it has still to test, leftmost last.
#[derive(Clone)]
struct Row<'a> {
    arm: usize,
    tests: Vec<(Part, Shape<'a>, &'a [PatternId])>,
}

/// What one branch of the search assumes of a part.
enum Assumption {
    /// With its first field, if an arm looks into it.
    Construct(ConId, Option<Part>),
    Literal(Literal),
}

struct OutOfSteps;

struct Coverage {
    is_reached: Vec<bool>,
    missing: Option<String>,
}

struct Search<'a> {
    terms: &'a Terms,
    coverage: Coverage,
    path: Vec<(Part, Assumption)>,
    parts: usize,
    steps_left: usize,
}

impl<'a> Search<'a> {
    fn run(
        terms: &'a Terms,
        arms: &[(PatternId, TermId)],
        spare_steps: &mut usize,
    ) -> Result<Coverage, OutOfSteps> {
        let size = arms.iter().flat_map(|&(pattern, _)| terms.subpatterns(pattern)).count();
        let steps_left = *spare_steps + size * COVERAGE_STEPS_PER_PATTERN;
        let coverage = Coverage { is_reached: vec![false; arms.len()], missing: None };
        let mut search = Search { terms, coverage, path: Vec::new(), parts: 1, steps_left };
        let rows = arms.iter().enumerate().map(|(arm, &(pattern, _))| {
            search.with_fields(Row { arm, tests: Vec::new() }, Part(0), &[pattern])
        });
        let outcome = search.split(rows.collect());
        *spare_steps = search.steps_left.min(*spare_steps);
        outcome.map(|()| search.coverage)
    }

    fn with_fields(&self, mut row: Row<'a>, first: Part, fields: &[PatternId]) -> Row<'a> {
        for (index, &field) in fields.iter().enumerate().rev() {
            let part = Part(first.0 + index);
            match &self.terms.patterns[field] {
                Pattern::Wildcard | Pattern::Var(_) => {}
                Pattern::Literal(literal) => row.tests.push((part, Shape::Literal(literal), &[])),
                Pattern::Construct(it, fields) => {
                    row.tests.push((part, Shape::Construct(*it), fields))
                }
            }
        }
        row
    }

    fn spend(&mut self, steps: usize) -> Result<(), OutOfSteps> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(OutOfSteps)?;
        Ok(())
    }

    fn split(&mut self, rows: Vec<Row<'a>>) -> Result<(), OutOfSteps> {
        let Some(first) = rows.first() else {
            if self.coverage.missing.is_none() {
                self.coverage.missing = Some(self.describe_path());
            }
            return Ok(());
        };
        let Some(&(part, ..)) = first.tests.last() else {
            self.coverage.is_reached[first.arm] = true;
            return Ok(());
        };
        let first_field = Part(self.parts);
        let mut branches = Vec::<(Shape, Vec<Row>)>::new();
        let mut branch_of = FxHashMap::default();
        let mut others = Vec::<Row>::new();
        for mut row in rows {
            let position = row.tests.iter().rposition(|test| test.0 == part);
            self.spend(1 + row.tests.len() - position.unwrap_or(0))?;
            let Some(position) = position else {
                self.spend(branches.len() * (1 + row.tests.len()))?;
                branches.iter_mut().for_each(|(_, rows)| rows.push(row.clone()));
                let matches_all = row.tests.is_empty();
                others.push(row);
                if matches_all { break } else { continue }
            };
            let (_, shape, fields) = row.tests.remove(position);
            let branch = *branch_of.entry(shape).or_insert(branches.len());
            if branch == branches.len() {
                self.spend(others.iter().map(|row| 1 + row.tests.len()).sum())?;
                branches.push((shape, others.clone()));
            }
            self.spend(fields.len())?;
            self.parts = self.parts.max(first_field.0 + fields.len());
            branches[branch].1.push(self.with_fields(row, first_field, fields));
        }
        let untested = self.untested(branches[0].0, &branch_of);
        let tested = branches.into_iter().map(|(shape, rows)| match shape {
            Shape::Construct(constructor) => {
                (Assumption::Construct(constructor, Some(first_field)), rows)
            }
            Shape::Literal(literal) => (Assumption::Literal(literal.clone()), rows),
        });
        for (assumption, rows) in untested.map(|it| (it, others)).into_iter().chain(tested) {
            self.path.push((part, assumption));
            crate::descend(|| self.split(rows))?;
            self.path.pop();
        }
        Ok(())
    }

    /// A value of the same type as `sample` that is none of the `tested`.
    fn untested(&self, sample: Shape, tested: &FxHashMap<Shape, usize>) -> Option<Assumption> {
        match sample {
            Shape::Construct(constructor) => {
                let constructor = &self.terms.constructors[constructor];
                let mut siblings =
                    (0..constructor.siblings).map(|n| ConId(constructor.first.0 + n));
                let sibling = siblings.find(|&it| !tested.contains_key(&Shape::Construct(it)))?;
                Some(Assumption::Construct(sibling, None))
            }
            Shape::Literal(sample) => (0_u32..)
                .map(|n| match sample {
                    Literal::Int(_) => Literal::Int(n.into()),
                    Literal::Char(_) => {
                        Literal::Char(char::from_u32('a' as u32 + n).unwrap_or('\0'))
                    }
                    Literal::String(_) if n == 0 => Literal::String("".into()),
                    Literal::String(_) => Literal::String(n.to_string().into()),
                })
                .take(tested.len() + 1)
                .find(|literal| !tested.contains_key(&Shape::Literal(literal)))
                .map(Assumption::Literal),
        }
    }

    fn describe_path(&self) -> String {
        let assumptions = self.path.iter().map(|(part, assumption)| (*part, assumption)).collect();
        let mut witness = Witness { terms: self.terms, assumptions, text: String::new() };
        witness.write(Some(Part(0)), Position::Alone);
        witness.text
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Alone,
    BeforeCons,
    Field,
}

/// Writes a missing value as a pattern.
struct Witness<'a> {
    terms: &'a Terms,
    assumptions: FxHashMap<Part, &'a Assumption>,
    text: String,
}

impl Witness<'_> {
    /// The rest of a longer pattern is `…`, which also bounds the recursion.
    const ROOM: usize = 120;

    fn write(&mut self, part: Option<Part>, position: Position) {
        if self.text.len() > Self::ROOM {
            return self.text.push('…');
        }
        let (constructor, first) = match part.and_then(|part| self.assumptions.get(&part)) {
            None => return self.text.push('_'),
            Some(Assumption::Literal(literal)) => return self.write_literal(literal),
            Some(Assumption::Construct(constructor, first)) => (*constructor, *first),
        };
        let constructor = &self.terms.constructors[constructor];
        let (opening, separator, inner, is_enclosed) = match &constructor.notation {
            Notation::Nil => ("[]", "", Position::Alone, false),
            Notation::Tuple => ("", ", ", Position::Alone, true),
            Notation::Cons => ("", " :: ", Position::BeforeCons, position != Position::Alone),
            Notation::Named(spelling) => {
                let is_applied = !constructor.fields.is_empty();
                (&**spelling, " ", Position::Field, is_applied && position == Position::Field)
            }
        };
        self.text.extend(is_enclosed.then_some('('));
        self.text.push_str(opening);
        for index in 0..constructor.fields.len() {
            if self.text.ends_with('…') {
                break;
            }
            self.text.push_str(if index > 0 || !opening.is_empty() { separator } else { "" });
            let is_tail = inner == Position::BeforeCons && index == 1;
            self.write(
                first.map(|first| Part(first.0 + index)),
                if is_tail { Position::Alone } else { inner },
            );
        }
        self.text.extend(is_enclosed.then_some(')'));
    }

    fn write_literal(&mut self, literal: &Literal) {
        let mut terms = Terms::default();
        let term = terms.add(Term::Literal(literal.clone()), Span::NOWHERE);
        self.text.push_str(&crate::print::term(&terms, term));
    }
}
