//! Which values a `case` misses, and which of its arms no value reaches.
//!
//! The search splits the values as a decision tree would. Each leaf has either a first matching
//! arm, which is therefore reachable, or none, and then the path to it describes a missing value.

use super::Subject;
use super::witness::{Assumption, Part, describe};
use crate::constructor::ConId;
use crate::diagnostic::{Diagnostic, Report};
use crate::limits::{COVERAGE_SPARE_STEPS, COVERAGE_STEPS_PER_PATTERN};
use crate::number::{Digits, Float};
use crate::source::Span;
use crate::term::{Literal, Pattern, PatternId, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

impl Subject<'_> {
    pub(super) fn check_cases(&self, warnings: &mut Report, lints: &mut Report) {
        // Shared by all the cases, so that many intricate ones take no longer than one.
        let mut spare_steps = COVERAGE_SPARE_STEPS;
        let mut check =
            |arms: &[Arm], place, form| match Search::run(self.terms, arms, &mut spare_steps) {
                Ok(coverage) => self.report_coverage(coverage, arms, place, form, warnings),
                Err(OutOfSteps) => {
                    let lint = Diagnostic::warning(
                        "this `case` is too intricate to check for missing values",
                    );
                    lints.add(lint.label(place, ""));
                }
            };
        for (id, term) in
            self.user_terms().filter(|it| !self.declared.unwritten_cases.contains(&it.0))
        {
            let Term::Case(scrutinee, arms) = term else { continue };
            let arms: Vec<Arm> = arms.iter().map(|&(pattern, _)| (pattern, false)).collect();
            let (whole, scrutinee) = (self.terms.spans[id], self.terms.spans[*scrutinee]);
            // A binder's pattern comes before the value that it matches.
            match self.declared.pattern_spans[arms[0].0] {
                binder if binder.start < scrutinee.end => check(&arms, binder, Form::Binder),
                _ => check(&arms, whole.to(scrutinee), Form::Case),
            }
        }
        for case in self.declared.guarded_cases.iter().filter(|it| !self.prelude.contains(it.place))
        {
            check(&case.arms, case.place, Form::Guarded);
        }
    }

    fn report_coverage(
        &self,
        coverage: Coverage,
        arms: &[Arm],
        place: Span,
        form: Form,
        warnings: &mut Report,
    ) {
        if let Some(value) = coverage.missing {
            warnings.add(missing_value(&value, place, form));
        }
        let mut unreached = |what: &str, pattern: PatternId| {
            let warning = Diagnostic::warning(format!("this {what} is never reached"));
            let label = format!("earlier {what}s match all that this does");
            warnings.add(warning.label(self.declared.pattern_spans[pattern], label));
        };
        for (&(pattern, _), is_reached) in arms.iter().zip(coverage.is_reached) {
            let mut pending = vec![pattern];
            if !is_reached {
                unreached("arm", pattern);
                continue;
            }
            while let Some(pattern) = pending.pop().map(|id| &self.terms.patterns[id]) {
                for &part in pattern.parts() {
                    match pattern {
                        Pattern::Or(_) if !coverage.alternatives.contains(&part) => {
                            unreached("alternative", part)
                        }
                        _ => pending.push(part),
                    }
                }
            }
        }
    }
}

/// A pattern, and whether a guard follows it.
type Arm = (PatternId, bool);

#[derive(Clone, Copy)]
enum Form {
    Binder,
    Case,
    Guarded,
}

fn missing_value(value: &str, place: Span, form: Form) -> Diagnostic {
    let (subject, hint) = match form {
        Form::Binder => ("pattern", "use a `case`, with an arm for each possibility".into()),
        Form::Case => ("`case`", format!("add an arm: `| {value} -> …`")),
        Form::Guarded => {
            ("`case`", format!("any guard may be false; add an arm without one: `| {value} -> …`"))
        }
    };
    Diagnostic::warning(format!("this {subject} does not match `{value}`"))
        .label(place, "that value would end the run")
        .hint(hint)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape<'a> {
    Construct(ConId),
    Literal(&'a Literal),
    /// Its "fields" are its alternatives.
    Or,
}

/// An arm, and what it has still to test, leftmost last.
#[derive(Clone)]
struct Row<'a> {
    arm: usize,
    is_guarded: bool,
    /// Those that it has taken so far.
    alternatives: Vec<PatternId>,
    tests: Vec<(Part, Shape<'a>, &'a [PatternId])>,
}

struct OutOfSteps;

struct Coverage {
    is_reached: Vec<bool>,
    /// Those that are reached.
    alternatives: FxHashSet<PatternId>,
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
        arms: &[Arm],
        spare_steps: &mut usize,
    ) -> Result<Coverage, OutOfSteps> {
        let size = arms.iter().flat_map(|&(pattern, _)| terms.subpatterns(pattern)).count();
        let steps_left = *spare_steps + size * COVERAGE_STEPS_PER_PATTERN;
        let coverage = Coverage {
            is_reached: vec![false; arms.len()],
            alternatives: FxHashSet::default(),
            missing: None,
        };
        let mut search = Search { terms, coverage, path: Vec::new(), parts: 1, steps_left };
        let rows = arms.iter().enumerate().map(|(arm, &(pattern, is_guarded))| {
            let row = Row { arm, is_guarded, alternatives: Vec::new(), tests: Vec::new() };
            search.with_fields(row, Part(0), &[pattern])
        });
        let outcome = search.split(rows.collect());
        *spare_steps = search.steps_left.min(*spare_steps);
        outcome.map(|()| search.coverage)
    }

    fn with_fields(&self, mut row: Row<'a>, first: Part, fields: &[PatternId]) -> Row<'a> {
        for (index, &field) in fields.iter().enumerate().rev() {
            let part = Part(first.0 + index);
            let mut pattern = &self.terms.patterns[field];
            while let Pattern::As(_, inner) = pattern {
                pattern = &self.terms.patterns[*inner];
            }
            match pattern {
                Pattern::Wildcard | Pattern::Var(_) | Pattern::As(..) => {}
                Pattern::Or(alternatives) => row.tests.push((part, Shape::Or, alternatives)),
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

    /// Gives each alternative at a part a row of its own.
    fn spread_alternatives(
        &mut self,
        rows: Vec<Row<'a>>,
        part: Part,
    ) -> Result<Vec<Row<'a>>, OutOfSteps> {
        let (mut spread, mut pending) = (Vec::with_capacity(rows.len()), rows);
        pending.reverse();
        while let Some(mut row) = pending.pop() {
            let position = row.tests.iter().rposition(|test| test.0 == part);
            let Some(position) = position.filter(|&it| row.tests[it].1 == Shape::Or) else {
                spread.push(row);
                continue;
            };
            for &alternative in row.tests.remove(position).2.iter().rev() {
                self.spend(1 + row.tests.len() + row.alternatives.len())?;
                let mut row = self.with_fields(row.clone(), part, &[alternative]);
                row.alternatives.push(alternative);
                pending.push(row);
            }
        }
        Ok(spread)
    }

    fn split(&mut self, mut rows: Vec<Row<'a>>) -> Result<(), OutOfSteps> {
        // The rows that have nothing left to test are reached, up to the first that has no guard.
        let (mut matched, mut last_arm) = (0, None);
        let part = loop {
            let Some(row) = rows.get(matched) else {
                if self.coverage.missing.is_none() {
                    self.coverage.missing = Some(describe(self.terms, &self.path));
                }
                return Ok(());
            };
            // A guard that fails is not tried again with another alternative.
            if last_arm != Some(row.arm) {
                if let Some(&(part, ..)) = row.tests.last() {
                    break part;
                }
                self.coverage.is_reached[row.arm] = true;
                self.coverage.alternatives.extend(&row.alternatives);
                if !row.is_guarded {
                    return Ok(());
                }
            }
            (matched, last_arm) = (matched + 1, Some(row.arm));
        };
        rows.drain(..matched);
        let rows = self.spread_alternatives(rows, part)?;
        if rows[0].tests.last().is_none_or(|test| test.0 != part) {
            return crate::descend(|| self.split(rows));
        }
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
                let matches_all = row.tests.is_empty() && !row.is_guarded;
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
            Shape::Or => unreachable!("alternatives have been spread"),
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
            Shape::Or => None,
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
                    Literal::Integer(_) => Literal::Integer(Digits::of(n)),
                    Literal::Float(_) => Literal::Float(Float::new(n.into())),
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
}
