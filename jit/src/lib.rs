//! Internal to ltry, with no stable API: bytecode to machine code through Cranelift.
