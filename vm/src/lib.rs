//! Internal to ltry, with no stable API: bytecode, heap and interpreter.
