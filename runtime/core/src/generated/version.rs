//! Ties a module that `cargo sentential expand` wrote to the runtime that it was written for.

const VERSION: &[u8] = env!("CARGO_PKG_VERSION").as_bytes();

/// Whether this runtime is `version`. The format of tables may change between any two versions, and
/// those of another format would be misread with no error.
#[must_use]
pub const fn is_version(version: &str) -> bool {
    matches!(version.as_bytes(), VERSION)
}
