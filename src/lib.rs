//! Compile and run λ^try.
