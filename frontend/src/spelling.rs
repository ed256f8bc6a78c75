//! The text of an identifier, which all its mentions share.

pub type Spelling = std::sync::Arc<str>;
