//! Reads a crate's sources: its modules, the names in each, and the paths that each one writes.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::visit::{self, Visit};
use syn::{Attribute, Ident, Item, Meta, UseTree};

/// A path split at `::`. The key of a module is its path from the root, without `crate`.
pub(crate) type Segments = Vec<String>;
pub(crate) type Modules = BTreeMap<Segments, Module>;

#[derive(Default)]
pub(crate) struct Module {
    pub(crate) file: PathBuf,
    /// The names of its own items, other than modules.
    pub(crate) defined: Vec<String>,
    /// The name that each `use` brings in, or `*`, and the path that it stands for.
    pub(crate) imported: Vec<(String, Segments)>,
    /// Every path in its code, with its line.
    pub(crate) written: Vec<(usize, Segments)>,
}

/// Reads the crate whose root is the file `root` in `base`. Files are named from `base`.
pub(crate) fn read(base: &Path, root: &Path) -> Modules {
    let mut modules = Modules::new();
    let folder = root.parent().expect("a file is in a folder");
    let mut reader =
        Reader { base, folder, modules: &mut modules, key: Vec::new(), module: Module::default() };
    reader.read_file(root);
    let module = reader.module;
    modules.insert(Vec::new(), module);
    modules
}

struct Reader<'a> {
    base: &'a Path,
    folder: &'a Path,
    modules: &'a mut Modules,
    key: Segments,
    module: Module,
}

impl Reader<'_> {
    fn read_file(&mut self, file: &Path) {
        let name = file.display();
        let text = fs::read_to_string(self.base.join(file));
        let syntax = syn::parse_file(&text.unwrap_or_else(|error| panic!("{name}: {error}")));
        let syntax = syntax.unwrap_or_else(|error| panic!("{name}: {error}"));
        self.module.file = file.to_owned();
        if !syntax.attrs.iter().any(is_cfg_test) {
            self.visit_file(&syntax);
        }
    }

    fn write(&mut self, span: Span, path: Segments) {
        self.module.written.push((span.start().line, path));
    }

    fn read_use(&mut self, tree: &UseTree, mut path: Segments) {
        let mut extend = |ident: &Ident| {
            if ident != "self" || path.is_empty() {
                path.push(ident.to_string());
            }
            path.last().cloned().unwrap_or_default()
        };
        let (span, name) = match tree {
            UseTree::Path(step) => {
                extend(&step.ident);
                return self.read_use(&step.tree, path);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.read_use(tree, path.clone()));
            }
            UseTree::Name(leaf) => (leaf.ident.span(), extend(&leaf.ident)),
            UseTree::Rename(leaf) => {
                extend(&leaf.ident);
                (leaf.ident.span(), leaf.rename.to_string())
            }
            UseTree::Glob(glob) => (glob.star_token.span, "*".to_owned()),
        };
        self.module.imported.push((name, path.clone()));
        self.write(span, path);
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_item(&mut self, item: &Item) {
        if !is_for_tests(item) {
            self.module.defined.extend(name_of(item).map(Ident::to_string));
            visit::visit_item(self, item);
        }
    }

    fn visit_impl_item(&mut self, item: &syn::ImplItem) {
        if !is_for_tests(item) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_stmt(&mut self, statement: &syn::Stmt) {
        if !is_for_tests(statement) {
            visit::visit_stmt(self, statement);
        }
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let child = Module { file: self.module.file.clone(), ..Module::default() };
        let parent = std::mem::replace(&mut self.module, child);
        self.key.push(item.ident.to_string());
        if item.content.is_some() {
            visit::visit_item_mod(self, item);
        } else {
            let stem = self.folder.join(self.key.join("/"));
            let flat = stem.with_extension("rs");
            self.read_file(&if self.base.join(&flat).exists() {
                flat
            } else {
                stem.join("mod.rs")
            });
        }
        self.modules.insert(self.key.clone(), std::mem::replace(&mut self.module, parent));
        self.key.pop();
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if item.leading_colon.is_none() {
            self.read_use(&item.tree, Vec::new());
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.leading_colon.is_none() {
            let segments = path.segments.iter().map(|segment| segment.ident.to_string());
            self.write(path.segments[0].ident.span(), segments.collect());
        }
        visit::visit_path(self, path);
    }

    /// The arguments of macros and attributes, which have no grammar: a path is a run of `a::b`.
    fn visit_token_stream(&mut self, tokens: &TokenStream) {
        let mut colons = 0;
        let mut in_path = false;
        for token in tokens.clone() {
            match &token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => {
                    colons += 1;
                    continue;
                }
                TokenTree::Ident(ident) => match self.module.written.last_mut() {
                    Some((_, path)) if in_path && colons == 2 => path.push(ident.to_string()),
                    _ => self.write(ident.span(), vec![ident.to_string()]),
                },
                TokenTree::Group(group) => self.visit_token_stream(&group.stream()),
                _ => {}
            }
            (colons, in_path) = (0, matches!(token, TokenTree::Ident(_)));
        }
    }
}

fn name_of(item: &Item) -> Option<&Ident> {
    match item {
        Item::Const(item) => Some(&item.ident),
        Item::Enum(item) => Some(&item.ident),
        Item::Fn(item) => Some(&item.sig.ident),
        Item::Macro(item) => item.ident.as_ref(),
        Item::Static(item) => Some(&item.ident),
        Item::Struct(item) => Some(&item.ident),
        Item::Trait(item) => Some(&item.ident),
        Item::Type(item) => Some(&item.ident),
        _ => None,
    }
}

fn is_for_tests(code: &impl ToTokens) -> bool {
    let attributes = |input: ParseStream| {
        let attributes = Attribute::parse_outer(input)?;
        input.parse::<TokenStream>().map(|_| attributes)
    };
    attributes.parse2(code.to_token_stream()).is_ok_and(|found| found.iter().any(is_cfg_test))
}

fn is_cfg_test(attribute: &Attribute) -> bool {
    let Meta::List(list) = &attribute.meta else { return false };
    let condition = list.tokens.to_string().replace(' ', "");
    list.path.is_ident("cfg") && (condition == "test" || condition.starts_with("all(test,"))
}
