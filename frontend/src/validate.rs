//! The check that an arena from outside is well formed.

use crate::constructor::{self, ConId, Container, Field, Notation};
use crate::index::{Id, Table};
use crate::term::{Control, INT_RANGE, Literal, NameId, Pattern, PatternId, Term, Terms, VarId};

impl Terms {
    /// Checks what every walk relies on: ids are in range, terms and patterns form trees with
    /// children before parents, and arities agree. Scope is not checked.
    pub fn validate(&self) -> Result<(), String> {
        require(self.spans.len() == self.nodes.len(), "terms and places differ in number")?;
        self.validate_constructors()?;
        let mut claimed_patterns = Table::filled(self.patterns.len(), false);
        for (id, pattern) in self.patterns.iter() {
            self.validate_pattern(id, pattern, &mut claimed_patterns)
                .map_err(|fault| format!("pattern {}: {fault}", id.0))?;
        }
        let mut claimed = Table::filled(self.nodes.len(), false);
        for (id, term) in self.nodes.iter() {
            let mut outcome = self.validate_node(term, &mut claimed_patterns);
            term.for_each_child(|child| {
                outcome = outcome.and_then(|()| claim_child(&mut claimed, id, child));
            });
            outcome.map_err(|fault| format!("term {}: {fault}", id.0))?;
        }
        for (id, def) in self.defs.iter() {
            (def.names.iter().try_for_each(|&name| self.validate_name(name)))
                .and_then(|()| claim(&mut claimed, def.body))
                .map_err(|fault| format!("definition {}: {fault}", id.0))?;
        }
        Ok(())
    }

    fn validate_constructors(&self) -> Result<(), String> {
        let all = self.constructors.values();
        let built_in = constructor::built_in();
        require(all.starts_with(built_in.values()), "the built-in constructors are altered")?;
        for (id, con) in self.constructors.iter().skip(built_in.len()) {
            let (first, siblings) = (con.first.index(), con.siblings as usize);
            let kin = |index: usize| {
                all.get(index).is_some_and(|c| (c.first, c.siblings) == (con.first, con.siblings))
            };
            let placed = (first..first + siblings).contains(&id.index())
                && kin(first)
                && (id.index() + 1 == first + siblings || kin(id.index() + 1));
            let written = match con.notation {
                Notation::Named(_) => true,
                Notation::Tuple => siblings == 1 && con.fields.len() != 1,
                Notation::Nil | Notation::Cons => false,
            };
            let labelled = con.labels.is_empty() || con.labels.len() == con.fields.len();
            let contains = match con.container {
                None => true,
                Some(Container::Map | Container::Set) => *con.fields == [Field::Strict],
                Some(Container::Seq) => matches!(*con.fields, [] | [Field::Strict, Field::Lazy]),
                Some(Container::Array) => false,
            };
            if !(placed && written && labelled && contains) {
                return Err(format!("constructor {}: it does not fit its type", id.0));
            }
        }
        Ok(())
    }

    fn validate_pattern(
        &self,
        id: PatternId,
        pattern: &Pattern,
        claimed: &mut Table<PatternId, bool>,
    ) -> Checked {
        match pattern {
            Pattern::Wildcard => Ok(()),
            Pattern::Var(var) | Pattern::As(var, _) => self.validate_var(*var),
            Pattern::Literal(literal) => validate_literal(literal),
            Pattern::Construct(con, fields) => self.validate_arity(*con, fields.len()),
            Pattern::Or(alternatives) => require(alternatives.len() > 1, "too few alternatives"),
        }?;
        pattern.parts().iter().try_for_each(|&part| claim_child(claimed, id, part))
    }

    fn validate_node(&self, term: &Term, patterns: &mut Table<PatternId, bool>) -> Checked {
        term.mentioned_names().iter().try_for_each(|&name| self.validate_name(name))?;
        match term {
            Term::Var(var)
            | Term::Lambda(var, _)
            | Term::Let(_, var, ..)
            | Term::Fix(var, _)
            | Term::Control(Control::LetBox(var, ..) | Control::Recall(_, var, _)) => {
                self.validate_var(*var)
            }
            Term::Control(Control::Mu(name, ..) | Control::Nu(name, ..)) => {
                self.validate_name(*name)
            }
            Term::Control(Control::Catch { constant, continuation, .. }) => {
                continuation.iter().chain([constant]).try_for_each(|&var| self.validate_var(var))
            }
            Term::Def(def, names) => {
                let def = self.defs.get(*def).ok_or("no such definition")?;
                require(def.names.len() == names.len(), "the wrong number of names")
            }
            Term::Builtin(builtin, names) => {
                require(builtin.thrown().len() == names.len(), "the wrong number of names")
            }
            Term::Literal(literal) => validate_literal(literal),
            Term::LetRec(bindings, _) => {
                require(!bindings.is_empty(), "a `let rec` without bindings")?;
                bindings.iter().try_for_each(|&(var, _)| self.validate_var(var))
            }
            Term::Case(_, arms) => {
                arms.iter().try_for_each(|&(pattern, _)| claim(patterns, pattern))
            }
            Term::Construct(con, fields) => self.validate_arity(*con, fields.len()),
            Term::Try(_, handlers) | Term::Control(Control::Handle(_, handlers)) => {
                require(!handlers.is_empty(), "an empty block of handlers")?;
                handlers.iter().try_for_each(|handler| {
                    self.validate_name(handler.name).and(self.validate_var(handler.payload))
                })
            }
            Term::Apply(..)
            | Term::If(..)
            | Term::Binary(..)
            | Term::Negate(_)
            | Term::Throw(..)
            | Term::Control(_) => Ok(()),
        }
    }

    fn validate_var(&self, var: VarId) -> Checked {
        require(self.vars.get(var).is_some(), "no such variable")
    }

    fn validate_name(&self, name: NameId) -> Checked {
        require(self.names.get(name).is_some(), "no such name")
    }

    fn validate_arity(&self, con: ConId, fields: usize) -> Checked {
        let con = self.constructors.get(con).ok_or("no such constructor")?;
        require(con.fields.len() == fields, "the wrong number of fields")
    }
}

type Checked = Result<(), &'static str>;

fn require(holds: bool, fault: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(fault) }
}

fn validate_literal(literal: &Literal) -> Checked {
    require(!matches!(literal, Literal::Int(n) if !INT_RANGE.contains(n)), "an oversized integer")
}

fn claim_child<I: Id>(claimed: &mut Table<I, bool>, parent: I, child: I) -> Checked {
    require(child.index() < parent.index(), "a part comes after its whole")?;
    claim(claimed, child)
}

/// A part with two owners would make a walk exponential.
fn claim<I: Id>(claimed: &mut Table<I, bool>, part: I) -> Checked {
    require(!*claimed.get(part).ok_or("no such part")?, "a part is used twice")?;
    claimed[part] = true;
    Ok(())
}
