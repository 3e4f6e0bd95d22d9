//! The `ccopt` command.

fn main() {}
