//! The numbering of all instructions in one sequence.

use ltry_frontend::ids;

ids! {
    /// An instruction's place among those of all functions.
    Pc;
}

impl Pc {
    /// Where the first frame returns to. It and the slot before it belong to no function.
    pub const HALT: Pc = Pc(1);

    pub fn next(self) -> Pc {
        Pc(self.0 + 1)
    }

    pub fn previous(self) -> Pc {
        Pc(self.0 - 1)
    }
}
