//! Simultaneous moves, one at a time.

use crate::bytecode::{Dst, Instr, Reg, Src};
use rustc_hash::FxHashMap;

/// The instructions that give each register its source's old value. `spare` breaks cycles.
pub(super) fn sequence(
    moves: impl Iterator<Item = (Reg, Src)>,
    mut spare: impl FnMut() -> Reg,
) -> Vec<Instr> {
    let (mut copies, mut loads) = (Vec::new(), Vec::new());
    for (dst, src) in moves {
        match src {
            Src::Reg(src) if src == dst => {}
            Src::Reg(src) => copies.push((dst, src)),
            Src::Constant(value) => loads.push(Instr::Load { dst: Dst(dst), value }),
        }
    }
    let mut sources: FxHashMap<Reg, Reg> = copies.iter().copied().collect();
    let mut readers: FxHashMap<Reg, usize> = FxHashMap::default();
    copies.iter().for_each(|&(_, src)| *readers.entry(src).or_default() += 1);
    let mut code = Vec::new();
    for &(mut dst, _) in &copies {
        while readers.get(&dst).is_none_or(|&count| count == 0)
            && let Some(src) = sources.remove(&dst)
        {
            code.push(Instr::Move { dst: Dst(dst), src });
            *readers.entry(src).or_default() -= 1;
            dst = src;
        }
    }
    // Only cycles remain.
    for &(start, _) in &copies {
        if sources.contains_key(&start) {
            let (saved, mut dst) = (spare(), start);
            code.push(Instr::Move { dst: Dst(saved), src: start });
            while let Some(src) = sources.remove(&dst) {
                code.push(Instr::Move {
                    dst: Dst(dst),
                    src: if src == start { saved } else { src },
                });
                dst = src;
            }
        }
    }
    code.extend(loads);
    code
}
