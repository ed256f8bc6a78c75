//! The types that values are seen to have, over the whole program.
//!
//! Two places have one *flow type* if a value can pass between them, directly or as the same part of
//! two such values. Unification finds these in nearly linear time. They are monomorphic: all uses of
//! one polymorphic function share its types, so a flow type may be a mixture. They tell which closures
//! can reach an application, which variables hold only words, and which data is ever looked at by
//! code that knows no types. A thunk has the type of its value.

use super::places::{Place, Places};
use crate::tree::*;
use ltry_frontend::constructor::{ConId, Field};
use ltry_frontend::ids;
use ltry_frontend::index::{Id, Table};
use ltry_frontend::primitive::Sort;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

ids! {
    FlowType;
}

/// A way from a value to one of its parts. A function of many arguments takes one at a time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Field(ConId, u32),
    /// Of an array.
    Element,
    Argument,
    Result,
}

/// Something that may be true of the values of a type.
#[derive(Clone, Copy)]
pub enum Trait {
    /// Some are on the heap, or are names, `Float`s or `Integer`s.
    Object,
    /// They, or values that hold them, are compared, shown or given to the host.
    Observed,
    /// They are taken apart in ways that are not followed, so they may be or hold anything.
    Opaque,
    /// Some hold a function, a `~` field, a `Float` or a container, at any depth.
    Impure,
    HoldsArray,
}

#[derive(Clone, Default)]
struct Node {
    traits: u8,
    parts: SmallVec<[Part; 4]>,
}

pub struct FlowTypes {
    /// A forest, whose first nodes are the places.
    parents: Table<FlowType, FlowType>,
    nodes: Table<FlowType, Node>,
    /// Only those of a root are kept up to date.
    parts: FxHashMap<(FlowType, Part), FlowType>,
    /// Those whose types say so need no flow type, which keeps many others apart.
    is_word: Table<Place, bool>,
    statics: Table<StaticId, FlowType>,
}

impl FlowTypes {
    /// Each place has a type of its own, until the caller says what happens to its values.
    pub fn new(program: &Program, places: &Places, is_word: Table<Place, bool>) -> FlowTypes {
        let mut types = FlowTypes {
            parents: (0..places.count()).map(FlowType::from_index).collect(),
            nodes: Table::filled(places.count(), Node::default()),
            parts: FxHashMap::default(),
            is_word,
            statics: Table::default(),
        };
        for _ in program.statics.ids() {
            let fresh = types.fresh();
            types.statics.push(fresh);
        }
        types
    }

    fn fresh(&mut self) -> FlowType {
        self.parents.push(FlowType::from_index(self.nodes.len()));
        self.nodes.push(Node::default())
    }

    fn root(&self, mut node: FlowType) -> FlowType {
        while self.parents[node] != node {
            node = self.parents[node];
        }
        node
    }

    fn find(&mut self, mut node: FlowType) -> FlowType {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    /// The places that link applications to closures come after the types, and have none.
    pub fn covers(&self, place: Place) -> bool {
        place.index() < self.is_word.len()
    }

    /// `None` stands for words.
    pub fn of_place(&self, place: Place) -> Option<FlowType> {
        (!self.is_word[place]).then(|| self.root(FlowType(place.0)))
    }

    pub fn of_static(&self, id: StaticId) -> FlowType {
        self.root(self.statics[id])
    }

    pub fn of_atom(&self, places: &Places, function: FunId, atom: Atom) -> Option<FlowType> {
        match (places.atom(function, atom), atom.constant()) {
            (Some(place), _) => self.of_place(place),
            (None, Some(Constant::Static(id))) => Some(self.of_static(id)),
            (None, _) => None,
        }
    }

    pub fn has(&self, subject: Option<FlowType>, wanted: Trait) -> bool {
        subject.is_some_and(|it| self.nodes[self.root(it)].traits >> wanted as u8 & 1 == 1)
    }

    pub fn known_part(&self, whole: FlowType, part: Part) -> Option<FlowType> {
        self.parts.get(&(self.root(whole), part)).map(|&it| self.root(it))
    }

    /// Answers whether the trait is new.
    pub(super) fn give(&mut self, subject: Option<FlowType>, given: Trait) -> bool {
        let Some(root) = subject.map(|it| self.find(it)) else { return false };
        let before = self.nodes[root].traits;
        self.nodes[root].traits |= 1 << given as u8;
        self.nodes[root].traits != before
    }

    pub(super) fn part(&mut self, whole: Option<FlowType>, part: Part) -> Option<FlowType> {
        let root = self.find(whole?);
        if let Some(&known) = self.parts.get(&(root, part)) {
            return Some(known);
        }
        let fresh = self.fresh();
        self.nodes[root].parts.push(part);
        self.parts.insert((root, part), fresh);
        Some(fresh)
    }

    pub(super) fn unify(&mut self, first: Option<FlowType>, second: Option<FlowType>) {
        let mut pending: SmallVec<[_; 8]> = first.zip(second).into_iter().collect();
        while let Some((first, second)) = pending.pop() {
            let mut roots = [self.find(first), self.find(second)];
            if roots[0] == roots[1] {
                continue;
            }
            // The one with fewer parts gives them up, and of equals the younger, which keeps trees flat.
            roots.sort_by_key(|&root| (self.nodes[root].parts.len(), std::cmp::Reverse(root)));
            let [lesser, greater] = roots;
            let Node { traits, parts } = std::mem::take(&mut self.nodes[lesser]);
            self.parents[lesser] = greater;
            self.nodes[greater].traits |= traits;
            for part in parts {
                let moved = self.parts[&(lesser, part)];
                match self.parts.get(&(greater, part)) {
                    Some(&kept) => pending.push((kept, moved)),
                    None => {
                        self.nodes[greater].parts.push(part);
                        self.parts.insert((greater, part), moved);
                    }
                }
            }
        }
    }

    pub(super) fn unify_part(
        &mut self,
        whole: Option<FlowType>,
        part: Part,
        other: Option<FlowType>,
    ) {
        if other.is_some() {
            let part = self.part(whole, part);
            self.unify(part, other);
        }
    }

    /// Gives a type the shape of a primitive's operand or result. `any` is the row's type variable.
    pub(super) fn constrain(
        &mut self,
        subject: Option<FlowType>,
        sort: Sort,
        any: &mut Option<FlowType>,
    ) {
        match sort {
            Sort::Int | Sort::Char | Sort::Bool | Sort::Unit | Sort::Number => {}
            Sort::String | Sort::Integer => _ = self.give(subject, Trait::Object),
            Sort::Float => {
                [Trait::Object, Trait::Impure].into_iter().for_each(|it| _ = self.give(subject, it))
            }
            Sort::Array => {
                [Trait::Object, Trait::HoldsArray]
                    .into_iter()
                    .for_each(|it| _ = self.give(subject, it));
                let element = self.part(subject, Part::Element);
                self.constrain(element, Sort::Element, any);
            }
            Sort::List(&element) => {
                self.give(subject, Trait::Object);
                self.unify_part(subject, Part::Field(ConId::CONS, 1), subject);
                let head = self.part(subject, Part::Field(ConId::CONS, 0));
                self.constrain(head, element, any);
            }
            Sort::Any | Sort::Element => {
                self.give(subject.filter(|_| sort == Sort::Any), Trait::Observed);
                self.unify(subject, *any);
                *any = any.or(subject);
            }
            Sort::Field | Sort::Opaque => _ = self.give(subject, Trait::Opaque),
            Sort::Foreign => [Trait::Opaque, Trait::Observed]
                .into_iter()
                .for_each(|it| _ = self.give(subject, it)),
        }
    }

    /// Spreads the traits between wholes and their parts, once all unification is done.
    pub(super) fn settle(&mut self, program: &Program) {
        for node in self.parents.ids() {
            self.parents[node] = self.find(node);
        }
        let mut wholes: FxHashMap<FlowType, SmallVec<[FlowType; 2]>> = FxHashMap::default();
        for whole in self.nodes.ids() {
            for index in 0..self.nodes[whole].parts.len() {
                let part = self.nodes[whole].parts[index];
                wholes.entry(self.root(self.parts[&(whole, part)])).or_default().push(whole);
                let is_plain = matches!(part, Part::Field(constructor, index)
                    if program.constructors[constructor].fields[index as usize] == Field::Strict);
                self.give(Some(whole).filter(|_| !is_plain), Trait::Impure);
            }
        }
        let parts = |this: &Self, whole: FlowType| -> SmallVec<[FlowType; 2]> {
            this.nodes[whole]
                .parts
                .iter()
                .filter_map(|&part| this.known_part(whole, part))
                .collect()
        };
        self.spread(Trait::Observed, parts);
        self.spread(Trait::Opaque, parts);
        for node in self.nodes.ids() {
            let opaque = Some(node).filter(|&it| self.has(Some(it), Trait::Opaque));
            [Trait::Object, Trait::Impure, Trait::HoldsArray]
                .into_iter()
                .for_each(|it| _ = self.give(opaque, it));
        }
        for inherited in [Trait::Impure, Trait::HoldsArray] {
            self.spread(inherited, |_, part| wholes.get(&part).cloned().unwrap_or_default());
        }
    }

    fn spread(&mut self, spread: Trait, next: impl Fn(&Self, FlowType) -> SmallVec<[FlowType; 2]>) {
        let roots = self.nodes.ids().filter(|&it| self.parents[it] == it);
        let mut pending: Vec<FlowType> = roots.filter(|&it| self.has(Some(it), spread)).collect();
        while let Some(node) = pending.pop() {
            let neighbours = next(self, node);
            pending.extend(neighbours.into_iter().filter(|&it| self.give(Some(it), spread)));
        }
    }
}
