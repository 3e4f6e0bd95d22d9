//! Follows a path, through imports and re-exports, to the module that defines its item.

use crate::sources::{Modules, Segments};

/// Where a path leads.
pub(crate) struct Route {
    /// The modules that it passes. The last is the one that it names, or that defines its item.
    pub(crate) modules: Vec<Segments>,
    pub(crate) names_module: bool,
}

/// The route of `path` as written in the module `from`, unless it starts outside the crate.
pub(crate) fn route(modules: &Modules, from: &[String], path: &[String]) -> Option<Route> {
    Resolver { modules, open: Vec::new() }.path(from, path, false)
}

struct Resolver<'a> {
    modules: &'a Modules,
    /// The names being looked up, since imports may refer to each other or to themselves.
    open: Vec<(Segments, String)>,
}

impl Resolver<'_> {
    /// A function may share a module's name. `continued` says that more follows the path.
    fn path(&mut self, from: &[String], path: &[String], continued: bool) -> Option<Route> {
        let mut route = Route { modules: vec![from.to_vec()], names_module: true };
        for (index, name) in path.iter().enumerate() {
            let here = route.modules.last()?.clone();
            match self.name(&here, name, continued || index + 1 < path.len()) {
                Some(step) => {
                    route.modules.extend(step.modules);
                    route.names_module = step.names_module;
                }
                None if index == 0 => return None,
                // An item that a macro defines, or that comes from another crate.
                None => route.names_module = false,
            }
            if !route.names_module {
                break;
            }
        }
        Some(route)
    }

    fn name(&mut self, here: &[String], name: &str, continued: bool) -> Option<Route> {
        let module = |key: &[String]| Route { modules: vec![key.to_vec()], names_module: true };
        let child = [here, &[name.to_owned()]].concat();
        let child = self.modules.contains_key(&child).then(|| module(&child));
        match name {
            "crate" => Some(module(&[])),
            "self" => Some(module(here)),
            "super" => Some(module(here.split_last()?.1)),
            _ if continued && child.is_some() => child,
            _ if self.modules[here].defined.iter().any(|item| item == name) => {
                Some(Route { modules: vec![here.to_vec()], names_module: false })
            }
            _ => self.import(here, name, continued).or(child),
        }
    }

    fn import(&mut self, here: &[String], name: &str, continued: bool) -> Option<Route> {
        let key = (here.to_vec(), name.to_owned());
        if self.open.contains(&key) {
            return None;
        }
        self.open.push(key);
        let imported = &self.modules[here].imported;
        let route = match imported.iter().find(|(known, _)| known == name) {
            Some((_, path)) => self.path(here, path, continued),
            None => imported.iter().filter(|(known, _)| known == "*").find_map(|(_, path)| {
                let source = self.path(here, path, true).filter(|route| route.names_module)?;
                self.name(source.modules.last()?, name, continued)
            }),
        };
        self.open.pop();
        route
    }
}
