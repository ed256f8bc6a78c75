//! The `.ltbc` file: the magic, a `u32` version, the recipe after its `u64` length, the code, and a
//! CRC-32 of all that. Numbers are little-endian.
//!
//! The container never changes, and holds the sources and options beside the code. A release with
//! another instruction set opens an older file by compiling those again.

use super::{Executable, Invalid, Module};
use serde::de::DeserializeOwned;

pub const MAGIC: [u8; 8] = *b"\x89LTBC\r\n\x1a";
/// Raised with any change to what [`Module`] means or how it is encoded.
pub const INSTRUCTION_SET: u32 = 2;

const CHECKSUM_LEN: usize = 4;

#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error("it is not an ltry bytecode file")]
    NotBytecode,
    #[error("it is damaged: it has been cut short or altered, and its checksum does not match")]
    Checksum,
    #[error(
        "it was written by a newer ltry, in format version {0}; this one reads up to version {INSTRUCTION_SET}"
    )]
    Newer(u32),
    #[error("it is damaged: its {0} cannot be decoded")]
    Malformed(&'static str),
    #[error("its code is invalid: {0}")]
    Invalid(#[from] Invalid),
}

/// What a file holds.
pub struct Opened<'a> {
    /// The sources and options, as they were given to [`write`].
    pub recipe: &'a [u8],
    /// `None` if the code is of an older instruction set, and the recipe must be compiled again.
    pub executable: Option<Executable>,
}

/// Whether some bytes are a bytecode file, perhaps with its first bytes cut or damaged.
pub fn is_bytecode(bytes: &[u8]) -> bool {
    let differences =
        bytes.iter().zip(MAGIC).filter(|&(&found, expected)| found != expected).count();
    !bytes.is_empty() && differences <= usize::from(bytes.len() >= MAGIC.len())
}

pub fn write(module: &Module, recipe: &[u8]) -> Vec<u8> {
    let code =
        postcard::to_allocvec(module).expect("a module has no part that postcard cannot encode");
    assemble(INSTRUCTION_SET, recipe, &code)
}

/// Puts the sections of a file together.
pub fn assemble(version: u32, recipe: &[u8], code: &[u8]) -> Vec<u8> {
    let recipe_len = recipe.len() as u64;
    sealed([&MAGIC[..], &version.to_le_bytes(), &recipe_len.to_le_bytes(), recipe, code].concat())
}

/// Ends a file with its checksum.
pub fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

pub fn open(bytes: &[u8]) -> Result<Opened<'_>, LoadError> {
    if !is_bytecode(bytes) {
        return Err(LoadError::NotBytecode);
    }
    let (sealed, checksum) = bytes.split_last_chunk::<CHECKSUM_LEN>().ok_or(LoadError::Checksum)?;
    let rest = sealed.strip_prefix(&MAGIC).ok_or(LoadError::Checksum)?;
    if crc32fast::hash(sealed) != u32::from_le_bytes(*checksum) {
        return Err(LoadError::Checksum);
    }
    let (version, rest) = rest.split_first_chunk().ok_or(LoadError::Malformed("header"))?;
    let version = u32::from_le_bytes(*version);
    if version > INSTRUCTION_SET {
        return Err(LoadError::Newer(version));
    }
    let (recipe, code) = rest
        .split_first_chunk()
        .and_then(|(len, rest)| {
            rest.split_at_checked(usize::try_from(u64::from_le_bytes(*len)).ok()?)
        })
        .ok_or(LoadError::Malformed("header"))?;
    if version < INSTRUCTION_SET {
        return Ok(Opened { recipe, executable: None });
    }
    let module = decode(code).ok_or(LoadError::Malformed("code"))?;
    Ok(Opened { recipe, executable: Some(Executable::verify(module)?) })
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    postcard::take_from_bytes(bytes)
        .ok()
        .filter(|(_, rest)| rest.is_empty())
        .map(|(value, _)| value)
}
