//! The imports of the crates run one way.
//!
//! A module uses another if a path in its code passes through that one or ends there, once
//! re-exports are followed. Doc comments and `#[cfg(test)]` code do not count, and nor does a call
//! of a method, which has no path.

mod resolve;
mod rules;
mod samples;
mod sources;

use std::path::Path;

/// Every top-level module of `ccopt`. Each uses only those before it.
const ORDER: &[&str] = &[
    "limits",
    "shape",
    "error",
    "settings",
    "threads",
    "observer",
    "watch",
    "vector",
    "compensated",
    "model",
    "standard",
    "check",
    "solution",
    "start",
    "context",
    "search",
    "answer",
    "solve",
    "inclusion",
    "verify",
    "api",
    "file",
];

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the checkout")
}

#[track_caller]
fn assert_none(offences: &[String]) {
    assert!(offences.is_empty(), "{} offences:\n{}", offences.len(), offences.join("\n"));
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let mut offences = Vec::new();
    for entry in checkout().join("crates").read_dir().unwrap() {
        let folder = Path::new("crates").join(entry.unwrap().file_name());
        let mut roots = vec![folder.join("src/lib.rs"), folder.join("src/main.rs")];
        roots.retain(|root| checkout().join(root).exists());
        assert!(!roots.is_empty(), "{} has no src/lib.rs or src/main.rs", folder.display());
        for root in roots {
            offences.extend(rules::circles(&sources::read(checkout(), &root)));
        }
    }
    assert_none(&offences);
}

#[test]
fn a_module_of_ccopt_uses_only_those_before_it() {
    let modules = sources::read(checkout(), Path::new("crates/ccopt/src/lib.rs"));
    assert_none(&rules::against_order(&modules, ORDER));
}
