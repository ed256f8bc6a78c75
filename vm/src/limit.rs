//! What a run can have too little of.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Fuel,
    Heap,
    Stack,
    /// The system refused memory for the heap before its limit was reached.
    HeapRefused,
    StackRefused,
    /// The result contains itself.
    CyclicResult,
    /// The result goes on, through `~` fields, past the size that the heap's limit allows a term.
    LongResult,
}

/// The system would not give more memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Refused;

impl From<Refused> for Limit {
    fn from(Refused: Refused) -> Limit {
        Limit::HeapRefused
    }
}
