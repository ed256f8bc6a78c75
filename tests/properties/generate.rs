//! Random sources from a typed grammar.
//!
//! A production is source text with holes. `«x: a; y: b ⊢ t»` is a term of type `t` in whose scope
//! `x` and `y` are added, and `pure` among those hides the effects of the scope outside. A binding
//! may be any text: `throw n: Int => !` is a form that must be applied and then has every type.
//! `$x` is a variable drawn from a small pool, so that binders often shadow each other; `@n` is
//! likewise a name; `#x` is never shadowed. A hole under a `$x` must list it, or it may mean an
//! outer variable of that spelling. A production that starts `?x` needs `x` in scope.
//!
//! A type such as `<Step> a` is a category: a part of a larger form, which only its own productions
//! make. They give a source its skeleton whatever its size, and the size is then that of each term
//! in the skeleton. `«&t»` is something in scope whose type fits `t`, if there is any.

pub mod grammars;
mod shrink;
pub mod types;

use proptest::prelude::RngExt;
use proptest::strategy::{NewTree, Strategy};
use proptest::test_runner::{TestRng, TestRunner};
use shrink::{Shrinker, Slot, Tree};
use std::collections::HashMap;
use std::ops::Range;
use types::{Instance, Type};

/// A weight, the type of the result, and a template.
pub type Production = (u32, &'static str, &'static str);

#[derive(Clone, Debug)]
pub struct Grammar {
    /// A template for the whole source.
    pub start: &'static str,
    pub productions: &'static [&'static [Production]],
    /// What a type variable may stand for.
    pub types: &'static [&'static str],
    /// About how many productions a source has.
    pub size: Range<usize>,
}

impl Strategy for Grammar {
    type Tree = Shrinker;
    type Value = String;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let productions = self.productions.iter().copied().flatten();
        let mut generator = Generator {
            productions: productions.map(Rule::new).collect(),
            types: self.types.iter().map(|ty| Type::parse(ty)).collect(),
            rng: runner.rng(),
            scope: Vec::new(),
            unique: 0,
        };
        let size = generator.rng.random_range(self.size.clone());
        Ok(Shrinker::new(generator.expand(self.start, Instance::new(), size, None)))
    }
}

const VARIABLES: [&str; 6] = ["x", "y", "z", "f", "x1", "w"];
const NAMES: [&str; 3] = ["n", "m", "n1"];
const PURE: &str = "pure";

/// How often, against the weights of the productions, something in scope is used.
const SCOPE_WEIGHT: u32 = 50;
/// Likewise for a throw, which cuts a run short.
const JUMP_WEIGHT: u32 = 10;

/// A [`Production`], parsed.
struct Rule {
    weight: u32,
    result: Type,
    template: &'static str,
    is_leaf: bool,
}

impl Rule {
    fn new(&(weight, result, template): &Production) -> Rule {
        Rule { weight, result: Type::parse(result), template, is_leaf: !template.contains('«') }
    }
}

struct Generator<'r> {
    productions: Vec<Rule>,
    types: Vec<Type>,
    rng: &'r mut TestRng,
    /// `None` marks a [`PURE`] boundary.
    scope: Vec<Option<(String, Type)>>,
    unique: usize,
}

impl Generator<'_> {
    fn term(&mut self, ty: &Type, size: usize) -> Tree {
        let slot = Slot { ty: ty.clone(), scope: self.scope.len() };
        let visible = self.visible();
        let is_leaf = size <= 1;
        let uses: Vec<_> = (visible.iter().filter(|_| !ty.is_category()))
            .flat_map(|(text, bound)| {
                bound.ways_to(ty).into_iter().map(move |needs| (text, bound, needs))
            })
            .filter(|(_, _, needs)| needs.is_empty() == is_leaf)
            .collect();
        let fitting: Vec<_> = (self.productions.iter())
            .filter(|rule| ty.is_category() || rule.is_leaf == is_leaf)
            .filter_map(|Rule { weight, result, template: text, .. }| {
                let instance = result.instance_for(ty)?;
                let text = match text.strip_prefix('?').and_then(|rest| rest.split_once(' ')) {
                    Some((guard, rest)) => {
                        visible.iter().any(|(t, _)| t == guard).then_some(rest)?
                    }
                    None => text,
                };
                Some((*weight, text, instance))
            })
            .collect();
        let total = fitting.iter().map(|&(weight, ..)| weight).sum::<u32>();
        let (jumps, values): (Vec<_>, Vec<_>) =
            uses.into_iter().partition(|(_, bound, _)| bound.is_jump());
        let for_jumps = if jumps.is_empty() { 0 } else { JUMP_WEIGHT };
        let for_values = if values.is_empty() { 0 } else { SCOPE_WEIGHT };
        let mut roll = self.rng.random_range(0..(total + for_jumps + for_values).max(1));
        for (weight, template, instance) in fitting {
            if roll < weight {
                return self.expand(template, instance, size, Some(slot));
            }
            roll -= weight;
        }
        let uses = if roll < for_jumps { jumps } else { values };
        if uses.is_empty() {
            return Tree::simplest(slot);
        }
        let (text, _, needs) = &uses[self.late_index(uses.len())];
        let sizes = self.split(size, needs.len());
        let parts = needs.iter().zip(sizes).map(|(ty, size)| self.term(ty, size)).collect();
        let texts = std::iter::once(format!("{text} ")).chain(needs.iter().map(|_| String::new()));
        Tree { texts: texts.collect(), parts, slot: Some(slot) }
    }

    /// Something in scope whose type fits `wanted`, which then says more of `instance`.
    fn mention(&mut self, wanted: &str, instance: &mut Instance) -> Option<Tree> {
        let wanted = Type::parse(wanted);
        let mut fitting: Vec<_> = (self.visible().into_iter())
            .filter_map(|(text, ty)| {
                let mut refined = instance.clone();
                wanted.fit(&ty, &mut refined).then_some((text, ty, refined))
            })
            .collect();
        if fitting.is_empty() {
            return None;
        }
        let (text, ty, refined) = fitting.swap_remove(self.late_index(fitting.len()));
        *instance = refined;
        let slot = Slot { ty, scope: self.scope.len() };
        Some(Tree { texts: vec![text], parts: Vec::new(), slot: Some(slot) })
    }

    /// The later of two draws, which favours what was bound last.
    fn late_index(&mut self, count: usize) -> usize {
        self.rng.random_range(0..count).max(self.rng.random_range(0..count))
    }

    fn visible(&self) -> Vec<(String, Type)> {
        let (mut visible, mut is_pure) = (Vec::<(String, Type)>::new(), false);
        for entry in self.scope.iter().rev() {
            match entry {
                None => is_pure = true,
                Some((_, Type::Form(..))) if is_pure => {}
                Some((text, _)) if visible.iter().any(|(inner, _)| inner == text) => {}
                Some(binding) => visible.push(binding.clone()),
            }
        }
        visible.reverse();
        visible
    }

    fn expand(
        &mut self,
        template: &str,
        mut instance: Instance,
        size: usize,
        slot: Option<Slot>,
    ) -> Tree {
        let template = self.spell(template);
        let pieces: Vec<_> = template.split(['«', '»']).collect();
        let holes = pieces.iter().skip(1).step_by(2);
        let sizes = if slot.as_ref().is_some_and(|slot| slot.ty.is_category()) {
            let share = |hole: &&str| match hole.contains('<') {
                true => size,
                false => self.rng.random_range(1..=size.max(1)),
            };
            holes.clone().map(share).collect()
        } else {
            self.split(size, holes.len())
        };
        let fill = |(hole, share): (&&str, usize)| {
            // With an equal share, later definitions would have no room to use the earlier.
            self.fill(hole, &mut instance, if hole.ends_with("Rest") { size / 2 } else { share })
        };
        let parts = holes.zip(sizes).map(fill).collect();
        Tree { texts: pieces.iter().step_by(2).map(|&text| text.into()).collect(), parts, slot }
    }

    fn fill(&mut self, hole: &str, instance: &mut Instance, size: usize) -> Tree {
        let (bindings, ty) = hole.split_once('⊢').unwrap_or(("", hole));
        let outside = self.scope.len();
        for binding in bindings.split(';').map(str::trim).filter(|binding| !binding.is_empty()) {
            let entry = (binding != PURE).then(|| {
                let (text, ty) = binding.split_once(": ").expect("a binding is `text: type`");
                (text.to_owned(), self.instantiate(ty, instance))
            });
            self.scope.push(entry);
        }
        let wanted = ty.trim().strip_prefix('&');
        let tree = wanted.and_then(|wanted| self.mention(wanted, instance)).unwrap_or_else(|| {
            let ty = self.instantiate(wanted.unwrap_or(ty), instance);
            self.term(&ty, size)
        });
        self.scope.truncate(outside);
        tree
    }

    fn instantiate(&mut self, ty: &str, instance: &mut Instance) -> Type {
        Type::parse(ty).map_variables(&mut |variable| {
            let draw = || {
                let allowed: Vec<_> =
                    self.types.iter().filter(|ty| ty.may_replace(variable)).collect();
                allowed[self.rng.random_range(0..allowed.len())].clone()
            };
            instance.entry(variable).or_insert_with(draw).clone()
        })
    }

    /// Gives each `$x`, `@n` and `#x` of a template a spelling of its own.
    fn spell(&mut self, template: &str) -> String {
        let (mut variables, mut names) = (VARIABLES.to_vec(), NAMES.to_vec());
        let (mut chosen, mut spelt) = (HashMap::new(), String::new());
        let mut characters = template.chars().peekable();
        while let Some(sigil) = characters.next() {
            let is_sigil = "$@#".contains(sigil);
            let Some(letter) = characters.next_if(|it| is_sigil && it.is_alphabetic()) else {
                spelt.push(sigil);
                continue;
            };
            let spelling: &String = chosen.entry((sigil, letter)).or_insert_with(|| {
                if sigil == '#' {
                    self.unique += 1;
                    return format!("{letter}_{}", self.unique);
                }
                let pool = if sigil == '$' { &mut variables } else { &mut names };
                let draws = [(); 2].map(|()| self.rng.random_range(0..pool.len()));
                pool.remove(draws[0].min(draws[1])).into()
            });
            spelt.push_str(spelling);
        }
        spelt
    }

    fn split(&mut self, size: usize, parts: usize) -> Vec<usize> {
        let shares: Vec<usize> = (0..parts).map(|_| self.rng.random_range(1..8)).collect();
        let total: usize = shares.iter().sum();
        shares.iter().map(|share| (size.saturating_sub(1) * share).div_ceil(total)).collect()
    }
}
