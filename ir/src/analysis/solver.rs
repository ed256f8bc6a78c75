//! The one search for a fixed point, and the two forms in which an analysis can state its problem:
//! as implications between claims, or as a summary of each function in terms of its callees'.

use super::call_graph::{Call, CallGraph};
use crate::tree::FunId;
use ltry_frontend::ids;
use ltry_frontend::index::{Id, Table};
use std::collections::VecDeque;
use std::marker::PhantomData;

/// The nodes that must be looked at again.
struct Worklist<Node> {
    queue: VecDeque<Node>,
    is_queued: Table<Node, bool>,
}

impl<Node: Id> Worklist<Node> {
    fn push(&mut self, node: Node) {
        if !std::mem::replace(&mut self.is_queued[node], true) {
            self.queue.push_back(node);
        }
    }
}

/// Updates nodes until no update asks for another.
fn fixed_point<Node: Id>(
    count: usize,
    first: &[Node],
    mut update: impl FnMut(Node, &mut Worklist<Node>),
) {
    let mut worklist = Worklist { queue: VecDeque::new(), is_queued: Table::filled(count, false) };
    first.iter().for_each(|&node| worklist.push(node));
    while let Some(node) = worklist.queue.pop_front() {
        worklist.is_queued[node] = false;
        update(node, &mut worklist);
    }
}

/// A summary of each reachable function. All begin as `initial`, and `summary` is asked again
/// whenever that of a callee has changed, so it must move each of them in one direction only.
pub fn summarise<Summary: Clone + PartialEq>(
    graph: &CallGraph,
    initial: Summary,
    summary: impl FnMut(FunId, &Table<FunId, Summary>) -> Summary,
) -> Table<FunId, Summary> {
    summarise_with(graph, &[], initial, summary)
}

/// [`summarise`], where summaries also depend on the callees of some applications.
pub fn summarise_with<Summary: Clone + PartialEq>(
    graph: &CallGraph,
    applications: &[Call],
    initial: Summary,
    mut summary: impl FnMut(FunId, &Table<FunId, Summary>) -> Summary,
) -> Table<FunId, Summary> {
    let mut summaries = Table::filled(graph.uses.len(), initial);
    let mut callers = Table::filled(graph.uses.len(), Vec::new());
    graph.calls.iter().chain(applications).for_each(|call| callers[call.callee].push(call.caller));
    fixed_point(summaries.len(), &graph.bottom_up, |id, worklist| {
        let found = summary(id, &summaries);
        if found != summaries[id] {
            summaries[id] = found;
            callers[id].iter().for_each(|&caller| worklist.push(caller));
        }
    });
    summaries
}

ids! {
    /// Something that may or may not hold.
    Claim;
}

impl Claim {
    pub const ALWAYS: Claim = Claim(0);
    pub const NEVER: Claim = Claim(1);
}

/// One claim for each of some things.
#[derive(Clone, Copy)]
pub struct Claims<Subject>(u32, PhantomData<Subject>);

impl<Subject: Id> Claims<Subject> {
    /// The claim about nothing never holds.
    pub fn of(self, subject: impl Into<Option<Subject>>) -> Claim {
        subject.into().map_or(Claim::NEVER, |subject| Claim(self.0 + subject.index() as u32))
    }
}

const NO_RULE: u32 = u32::MAX;

struct Rule {
    also: Claim,
    conclusion: Claim,
    /// The next rule with the same premise.
    next: u32,
}

/// Horn clauses.
pub struct Implications {
    first_rule: Table<Claim, u32>,
    rules: Vec<Rule>,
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

    pub fn claims<Subject>(&mut self, count: usize) -> Claims<Subject> {
        let first = self.first_rule.len() as u32;
        (0..count).for_each(|_| _ = self.claim());
        Claims(first, PhantomData)
    }

    pub fn assume(&mut self, claim: Claim) {
        self.imply(Claim::ALWAYS, claim);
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

    /// What follows from the assumptions, and nothing more.
    pub fn solve(self) -> Table<Claim, bool> {
        let mut holds = Table::filled(self.first_rule.len(), false);
        holds[Claim::ALWAYS] = true;
        fixed_point(holds.len(), &[Claim::ALWAYS], |claim, worklist| {
            let mut next = self.first_rule[claim];
            while let Some(rule) = self.rules.get(next as usize) {
                if holds[rule.also] && !std::mem::replace(&mut holds[rule.conclusion], true) {
                    worklist.push(rule.conclusion);
                }
                next = rule.next;
            }
        });
        holds
    }
}
