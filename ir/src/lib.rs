//! Internal to ltry, with no stable API: the HM+ IR and the optimiser.
