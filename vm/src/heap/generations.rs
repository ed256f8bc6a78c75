//! When to collect which generation, and the regions that a collection copies between.

use super::collector::{Collector, Scope};
use super::copier::{Copier, Extent};
use super::{Collection, Heap, NURSERY_WORDS, Region, SLACK_WORDS, YOUNG_REACH};
use crate::bytecode::Executable;
use crate::clock::Instant;
use crate::limit::Limit;
use crate::value::{Fields, Value, WORD};

/// The old generation is collected when it has grown to this many times what last survived…
const GROWTH: usize = 3;
/// …but by no more than this, unless that is less than doubling…
const MOST_TRIPLED_WORDS: usize = (32 << 20) / WORD;
/// …and by the size of the stack, which a major collection walks too, and this much more.
const HEADROOM_WORDS: usize = MODEST_SPAN / 2;
/// The least of the nursery that is used between collections. It fits a second-level cache.
const LEAST_SPAN: usize = (512 << 10) / WORD;
/// The most that is used while little is alive.
const MODEST_SPAN: usize = (4 << 20) / WORD;
/// Copying a word costs about as much as allocating so many outside that cache does.
const COST_OF_COPY: usize = 32;
/// How often a minor collection is tried again while major ones are cheaper.
const RETRY_MINOR_EVERY: u64 = 128;
/// What the stress modes leave in the nursery: a pointer to nowhere, so that a missed root shows.
const POISON: u64 = 0xdead_dead_dead_de01;

pub(super) struct Policy {
    /// The words that survived the last major collection.
    pub live: usize,
    /// Those that survived the last minor one.
    promoted: usize,
    /// How many words of the nursery are used before the next collection.
    pub span: usize,
}

impl Default for Policy {
    fn default() -> Policy {
        Policy { live: 0, promoted: 0, span: LEAST_SPAN }
    }
}

impl Policy {
    /// Uses more of the nursery if a collection has cost much beside what was allocated, and less if
    /// it would cost little even twice as often.
    fn adapt_span(&mut self, work: usize) {
        let cost = work.saturating_mul(COST_OF_COPY);
        if cost > self.span {
            self.span *= 2;
        } else if cost < self.span / 4 {
            self.span /= 2;
        }
        self.span = self.span.clamp(LEAST_SPAN, self.widest_span());
    }

    /// Whatever is promoted in vain brings on a major collection, whose cost goes by what is alive. So
    /// a large heap gives objects longer to die.
    fn widest_span(&self) -> usize {
        (self.live / 2).clamp(MODEST_SPAN, NURSERY_WORDS)
    }
}

impl Heap {
    /// Empties the buffer, and tells how many changes are remembered.
    pub fn spill_remembered(&mut self) -> usize {
        let start = self.remembered_buffer.start();
        let count = self.remembered_buffer.offset(self.registers.remembered_top.replace(start));
        // SAFETY: the engines have written a change to each word below the top.
        self.remembered.extend(unsafe { std::slice::from_raw_parts(start.cast::<Value>(), count) });
        self.remembered.len()
    }

    /// Empties the nursery, and leaves room in it for `needed` words. `roots` visits every root; a
    /// minor collection needs only those that have changed since the last one.
    pub fn collect(
        &mut self,
        needed: usize,
        executable: &Executable,
        mut roots: impl FnMut(&mut Collector),
    ) -> Result<(), Limit> {
        let young = self.nursery.offset(self.registers.hp.get());
        let scope = self.choose_scope(young, self.old.offset(self.old_top));
        let kept_definitions = self.keeps_definitions();
        let collected = self.collect_in(scope, needed, executable, &mut roots);
        if kept_definitions && !self.keeps_definitions() {
            return self.collect_in(Scope::Everything, needed, executable, roots);
        }
        collected
    }

    pub(super) fn collect_in(
        &mut self,
        scope: Scope,
        needed: usize,
        executable: &Executable,
        roots: impl FnOnce(&mut Collector),
    ) -> Result<(), Limit> {
        let started = Instant::now();
        let young = self.nursery.offset(self.registers.hp.get());
        let old = self.old.offset(self.old_top);
        let mut condemned = [Extent::of(&self.nursery), Extent::default()];
        let mut vacated = None;
        if scope == Scope::Everything {
            let fresh = self.destination(young + old)?;
            condemned[1] = Extent::of(&self.old);
            self.old_top = fresh.start();
            vacated = Some(std::mem::replace(&mut self.old, fresh));
        }
        let first_copy = self.old_top;
        self.spill_remembered();
        let (tracer, kept) = match scope {
            Scope::Nursery => (None, Vec::new()),
            Scope::Everything if self.keeps_definitions() => {
                (None, self.definitions.holding_objects(self).collect())
            }
            Scope::Everything => (self.definitions.tracer(self, executable), Vec::new()),
        };
        let running = if self.is_eager() { Fields::Values } else { Fields::Opaque };
        let mut collector =
            Collector::new(scope, Copier { condemned, running, top: first_copy }, tracer);
        if scope == Scope::Nursery {
            for changed in &self.remembered {
                // SAFETY: a remembered object or element is outside the nursery.
                unsafe {
                    match changed.is_pointer() {
                        true => _ = collector.visit_object(changed.address()),
                        false => collector.visit(&mut *changed.address().cast()),
                    }
                }
            }
        }
        roots(&mut collector);
        for definition in kept {
            // SAFETY: a static object is never condemned.
            unsafe { collector.visit_object(definition.address()) };
        }
        self.old_top = collector.finish();
        self.remembered.clear();
        // Compiled code receives them at once. Forged code must not find stale pointers there.
        self.registers.results.iter().for_each(|result| result.set(Value::int(0)));

        let copied = self.old.offset(self.old_top) - self.old.offset(first_copy);
        self.stats.bytes_allocated += (young * WORD) as u64;
        self.stats.bytes_copied += (copied * WORD) as u64;
        if scope == Scope::Everything {
            self.spare = vacated.filter(|_| old <= 2 * MODEST_SPAN);
            self.policy.live = copied;
            self.stats.major_collections += 1;
            self.stats.peak_live_bytes = self.stats.peak_live_bytes.max((copied * WORD) as u64);
        } else {
            self.policy.promoted = copied;
            self.stats.minor_collections += 1;
        }
        // Machine code loses its native frames to a collection, and so pays for each frame too. What
        // a minor one has copied tells nothing if the next will be a major one.
        if scope == Scope::Everything || !self.is_major_cheaper() {
            self.policy.adapt_span(copied + self.stack_words());
        }
        if self.collection != Collection::Normal {
            // SAFETY: the words are in the nursery, where nothing lives any more.
            unsafe { std::slice::from_raw_parts_mut(self.nursery.start(), young) }.fill(POISON);
        }
        self.reset_nursery();
        self.stats.time += started.elapsed();
        if self.policy.live.saturating_add(needed) > self.max_words {
            return Err(Limit::Heap);
        }
        // Doubled, so that an object that keeps growing does not move it each time. It shrinks again
        // afterwards, to fit the processor's cache.
        let (least, usual) = (needed + SLACK_WORDS, self.usual_nursery_words);
        if least > self.nursery.words() || least <= usual && usual < self.nursery.words() {
            self.nursery = Region::after_gap(
                YOUNG_REACH,
                if least <= usual { usual } else { needed + least },
            )?;
            self.reset_nursery();
        }
        Ok(())
    }

    pub(super) fn stack_words(&self) -> usize {
        let (top, base) = (self.registers.fp.get(), self.registers.stack_base.get());
        top.addr().saturating_sub(base.addr()) / WORD
    }

    fn headroom(&self) -> usize {
        HEADROOM_WORDS + self.stack_words()
    }

    /// A dead thunk in the old generation keeps the whole of its stream alive in a minor collection.
    /// While little is really live, it is cheaper to collect everything. If more has come to live, one
    /// major collection shows that, at about twice the cost of the last minor one.
    fn is_major_cheaper(&self) -> bool {
        self.policy.promoted > self.policy.live + self.stack_words() + SLACK_WORDS
    }

    fn choose_scope(&self, young: usize, old: usize) -> Scope {
        let live = self.policy.live;
        let collections = self.stats.minor_collections + self.stats.major_collections;
        // A larger span takes its memory from the old generation.
        let allowance = ((GROWTH - 1) * live).min(MOST_TRIPLED_WORDS).max(live)
            - (self.policy.widest_span() - MODEST_SPAN);
        let is_due = old
            > (live + allowance + self.headroom()).min(self.max_words.max(live + live / 4))
            || self.may_have_outgrown_eagerness(old);
        let is_cheaper = self.is_major_cheaper() && !collections.is_multiple_of(RETRY_MINOR_EVERY);
        let is_exercise =
            self.collection != Collection::Normal && collections % 8 == 7 && old < 64 * SLACK_WORDS;
        let fits = old + young + SLACK_WORDS <= self.old.words();
        if is_due || is_cheaper || is_exercise || !fits || self.collection == Collection::Full {
            Scope::Everything
        } else {
            Scope::Nursery
        }
    }

    /// A region that can take everything, and preferably what will be promoted before the next time.
    fn destination(&mut self, condemned: usize) -> Result<Region, Limit> {
        let least = condemned + SLACK_WORDS;
        let headroom = if self.collection == Collection::Normal { self.headroom() } else { 0 };
        let span = self.policy.widest_span().min(self.nursery.words());
        let ample = GROWTH * least + headroom + 2 * span;
        if let Some(spare) = self.spare.take().filter(|spare| spare.words() >= least + ample / 2) {
            return Ok(spare);
        }
        Ok(Region::new(ample).or_else(|_| Region::new(least + least / 4))?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn span_after_costly_collections(live: usize) -> usize {
        let mut policy = Policy { live, ..Policy::default() };
        (0..10).for_each(|_| policy.adapt_span(NURSERY_WORDS));
        policy.span
    }

    #[test]
    fn the_span_grows_past_the_modest_one_only_beside_a_large_heap() {
        assert_eq!(span_after_costly_collections(0), MODEST_SPAN);
        assert_eq!(span_after_costly_collections(2 * MODEST_SPAN), MODEST_SPAN);
        assert_eq!(span_after_costly_collections(6 * MODEST_SPAN), 3 * MODEST_SPAN);
        assert_eq!(span_after_costly_collections(100 * MODEST_SPAN), NURSERY_WORDS);
    }

    #[test]
    fn the_span_shrinks_as_soon_as_the_heap_has() {
        let mut policy = Policy { span: NURSERY_WORDS, ..Policy::default() };
        policy.adapt_span(NURSERY_WORDS);
        assert_eq!(policy.span, MODEST_SPAN);
    }
}
