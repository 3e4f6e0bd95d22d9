//! The rules on small crates, whose offences are known.

use std::fs;
use std::path::Path;

use crate::rules::{against_order, circles};
use crate::sources::{self, Modules};

fn read(files: &[(&str, &str)]) -> Modules {
    let folder = tempfile::tempdir().expect("a temporary folder");
    for (name, text) in files {
        let file = folder.path().join(name);
        fs::create_dir_all(file.parent().expect("a parent")).expect("a new folder");
        fs::write(file, text).expect("a new file");
    }
    sources::read(folder.path(), Path::new("lib.rs"))
}

/// The offences of a crate in which `low`, with this text, comes before `high`.
fn offences_of_low(text: &str) -> Vec<String> {
    let modules = read(&[
        ("lib.rs", "mod high; mod low; pub use high::{Thing, Thing as Alias}; struct Own;"),
        ("high/mod.rs", "mod inner; pub use inner::*; use crate::low::Base;"),
        ("high/inner.rs", "pub struct Thing; pub fn make() {}"),
        ("low.rs", text),
    ]);
    against_order(&modules, &["low", "high"])
}

#[track_caller]
fn assert_caught(text: &str, line: usize, path: &str) {
    let expected = format!("low.rs:{line}: `{path}` makes `low` use `high`, which comes after it");
    assert_eq!(offences_of_low(text), [expected]);
}

#[test]
fn a_direct_import_against_the_order_is_caught() {
    assert_caught("use crate::high::Thing;\nfn f(_: Thing) {}", 1, "crate::high::Thing");
    assert_caught("use super::{\n    Own,\n    high::{self},\n};", 3, "super::high");
    assert_caught("fn f() {\n    use crate::high::*;\n}", 2, "crate::high");
}

#[test]
fn an_import_through_a_re_export_of_the_root_is_caught() {
    assert_caught("use crate::Thing;", 1, "crate::Thing");
    assert_caught("use super::Alias as Other;", 1, "super::Alias");
    assert_caught("use super::*;\nfn f(_: Thing, high: Own) { high; }", 2, "Thing");
}

#[test]
fn an_inline_path_is_caught() {
    assert_caught("fn f() {\n    crate::high::make();\n}", 2, "crate::high::make");
    assert_caught("type Many = Vec<super::Thing>;", 1, "super::Thing");
    assert_caught("mod deep { impl self::super::super::Thing {} }", 1, "self::super::super::Thing");
}

#[test]
fn a_path_in_a_macro_is_caught() {
    assert_caught("fn f() { vec![Own { x: (\ncrate::Thing::new()) }]; }", 2, "crate::Thing::new");
    assert_caught("macro_rules! m { () => { $crate::high::make() } }", 1, "crate::high::make");
}

#[test]
fn docs_tests_other_crates_and_the_parents_own_items_are_free() {
    let text = "
        use crate::Own;
        use other::high::Thing;
        /// See [`crate::high::Thing`].
        pub struct Base;
        impl Base {
            #[cfg(test)]
            fn f(_: crate::Thing) {}
        }
        #[cfg(test)]
        mod tests;
        #[cfg(all(test, unix))]
        use crate::high;";
    assert_eq!(offences_of_low(text), [""; 0]);
}

#[test]
fn a_module_without_a_place_is_caught() {
    let modules = read(&[("lib.rs", "mod a {} mod b;"), ("b.rs", "mod inner {}")]);
    assert_eq!(against_order(&modules, &["a"]), ["b.rs:1: `b` has no place in the order"]);
}

#[test]
fn a_circle_of_three_is_caught_until_it_is_cut() {
    let with_c = |text| {
        circles(&read(&[
            ("lib.rs", "mod top;"),
            ("top.rs", "mod a; mod b; mod c; mod d { use super::A; } use a::A; struct Own;"),
            ("top/a.rs", "pub struct A; mod deep { use crate::top::b::B; }"),
            ("top/b.rs", "pub struct B(super::c::C);"),
            ("top/c.rs", text),
        ]))
    };
    let expected = [
        "top/a.rs:1: `crate::top::b::B` is on the circle a → b → c → a in `crate::top`",
        "top/b.rs:1: `super::c::C` is on the circle b → c → a → b in `crate::top`",
        "top/c.rs:2: `super::A` is on the circle c → a → b → c in `crate::top`",
    ];
    assert_eq!(with_c("pub struct C;\nuse super::A;"), expected);
    assert_eq!(with_c("pub struct C;\nuse super::Own;"), [""; 0]);
}

#[test]
fn a_function_is_told_from_a_module_of_its_name() {
    let root = "mod a { pub fn b() {} } mod b { pub fn f() { super::b(); } } use a::b;";
    let offences = against_order(&read(&[("lib.rs", root)]), &["b", "a"]);
    assert_eq!(offences, ["lib.rs:1: `super::b` makes `b` use `a`, which comes after it"]);
}
