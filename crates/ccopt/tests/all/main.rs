//! The integration tests of `ccopt`.

mod files;
