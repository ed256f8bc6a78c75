//! Which variables of a function are one value, or a value and a part of it.

use crate::tree::*;
use ltry_frontend::constructor::ConId;
use ltry_frontend::index::Table;
use rustc_hash::FxHashMap;

/// A path is a variable that was taken from no other, and some fields to follow from it. The first
/// variable that is found at a path stands for it.
#[derive(Default)]
pub(super) struct Paths {
    of_var: Table<Var, Var>,
    parents: FxHashMap<Var, Var>,
}

impl Paths {
    pub fn of(body: &Block, vars: &Vars) -> Paths {
        let mut paths = Paths { of_var: vars.all().collect(), parents: FxHashMap::default() };
        let mut children: FxHashMap<(Var, ConId, usize), Var> = FxHashMap::default();
        // A block comes before those inside it, so the path of a whole is known before its parts'.
        body.visit_blocks(&mut |block| {
            for Let { var, value } in &block.lets {
                if let View::Atom(Atom::Var(same)) | View::Force(Atom::Var(same)) = value.view() {
                    paths.of_var[*var] = paths.of_var[same];
                }
            }
            for view in block.exprs().map(Expr::view) {
                if let View::Peek { subject: Atom::Var(same), finished, .. } = view {
                    paths.of_var[finished.params[0]] = paths.of_var[same];
                } else if let View::Match { value: Atom::Var(whole), constructors, arms, .. } = view
                {
                    let whole = paths.of_var[whole];
                    for (&constructor, arm) in constructors.iter().zip(arms) {
                        for (index, &part) in arm.params.iter().enumerate() {
                            paths.of_var[part] =
                                *children.entry((whole, constructor, index)).or_insert(part);
                            paths.parents.insert(paths.of_var[part], whole);
                        }
                    }
                }
            }
        });
        paths
    }

    /// Whether one path begins with the other. Each step is taken from `work_left`.
    pub fn overlap(&self, one: Var, other: Var, work_left: &mut usize) -> bool {
        let mut is_within = |part: Var, whole: Var| {
            std::iter::successors(Some(self.of_var[part]), |path| self.parents.get(path).copied())
                .inspect(|_| *work_left = work_left.saturating_sub(1))
                .any(|path| path == self.of_var[whole])
        };
        is_within(one, other) || is_within(other, one)
    }
}
