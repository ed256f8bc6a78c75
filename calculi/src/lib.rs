//! Internal to ltry, with no stable API: the reduction rules, by substitution.
