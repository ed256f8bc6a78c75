//! Horn clauses over the variables of a program: the solver behind the flow analyses.

use crate::tree::{FunId, Program, Var};
use ltry_frontend::ids;
use ltry_frontend::index::Table;

ids! {
    /// Something that may or may not hold.
    Claim;
}

impl Claim {
    pub const ALWAYS: Claim = Claim(0);
    pub const NEVER: Claim = Claim(1);
}

const NO_RULE: u32 = u32::MAX;

struct Rule {
    also: Claim,
    conclusion: Claim,
    /// The next rule with the same premise.
    next: u32,
}

pub struct Implications {
    first_rule: Table<Claim, u32>,
    rules: Vec<Rule>,
}

/// One claim for each variable of each reachable function.
pub struct PerVar(Table<FunId, u32>);

impl PerVar {
    pub fn at(&self, function: FunId, var: Var) -> Claim {
        Claim(self.0[function] + var.0)
    }
}

impl Default for Implications {
    fn default() -> Self {
        Self { first_rule: Table::filled(2, NO_RULE), rules: Vec::new() }
    }
}

impl Implications {
    pub fn claim(&mut self) -> Claim {
        self.first_rule.push(NO_RULE)
    }

    pub fn per_function(&mut self, program: &Program) -> Table<FunId, Claim> {
        program.functions.ids().map(|_| self.claim()).collect()
    }

    pub fn per_var(&mut self, program: &Program, reachable: &[FunId]) -> PerVar {
        let mut first = Table::filled(program.functions.len(), 0);
        for &id in reachable {
            first[id] = self.first_rule.len() as u32;
            for _ in 0..program.functions[id].var_count {
                self.claim();
            }
        }
        PerVar(first)
    }

    pub fn imply(&mut self, premise: Claim, conclusion: Claim) {
        self.watch(premise, Claim::ALWAYS, conclusion);
    }

    pub fn imply_together(&mut self, [first, second]: [Claim; 2], conclusion: Claim) {
        self.watch(first, second, conclusion);
        self.watch(second, first, conclusion);
    }

    fn watch(&mut self, premise: Claim, also: Claim, conclusion: Claim) {
        if premise != Claim::NEVER && conclusion != Claim::NEVER {
            let next = std::mem::replace(&mut self.first_rule[premise], self.rules.len() as u32);
            self.rules.push(Rule { also, conclusion, next });
        }
    }

    /// What follows from [`Claim::ALWAYS`], and nothing more.
    pub fn solve(self) -> Table<Claim, bool> {
        let mut holds = Table::filled(self.first_rule.len(), false);
        holds[Claim::ALWAYS] = true;
        let mut fresh = vec![Claim::ALWAYS];
        while let Some(claim) = fresh.pop() {
            let mut next = self.first_rule[claim];
            while let Some(rule) = self.rules.get(next as usize) {
                if holds[rule.also] && !std::mem::replace(&mut holds[rule.conclusion], true) {
                    fresh.push(rule.conclusion);
                }
                next = rule.next;
            }
        }
        holds
    }
}
