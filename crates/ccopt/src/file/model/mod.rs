//! Builds the model that a TOML or JSON file describes.

mod chances;

use formats::message::quoted;

use super::error::{Error, Warning};
use super::expression::{Scope, pointed};
use super::lp::Lp;
use super::names::Definer;
use super::options::Models;
use super::outline;
use super::reader::Reader;
use super::spec::ModelFile;
use crate::Model;

/// The model under construction, which may have started from an MPS or LP file.
enum Base {
    Empty(Box<Model>),
    Lp(Box<Lp>),
}

impl Base {
    fn model(&mut self) -> &mut Model {
        match self {
            Self::Empty(model) => model,
            Self::Lp(lp) => lp.model_mut(),
        }
    }

    fn lp(&mut self) -> Result<&mut Lp, Error> {
        match self {
            Self::Empty(_) => Err(Error::invalid(
                "this names rows of an MPS or LP file, but the model has no `mps`",
            )),
            Self::Lp(lp) => Ok(lp),
        }
    }
}

struct Builder<'a> {
    reader: &'a Reader<'a>,
    file: &'a ModelFile,
    base: Base,
    scope: Scope,
    warnings: &'a mut Vec<Warning>,
}

pub(super) fn build(reader: &Reader<'_>, warnings: &mut Vec<Warning>) -> Result<Models, Error> {
    let file = outline::read(reader)?;
    let base = match &file.mps {
        None => Base::Empty(Box::default()),
        Some(name) => {
            let path = reader.at(&["mps"], reader.referenced(name))?;
            let relax = reader.options.relax_integers || file.relax_integers == Some(true);
            let mut lp = Lp::read(path, relax)?;
            warnings.append(&mut lp.warnings);
            Base::Lp(Box::new(lp))
        }
    };
    let mut builder = Builder { reader, file: &file, base, scope: Scope::default(), warnings };
    builder.define_names()?;
    builder.add_constraints()?;
    builder.attach_noise()?;
    builder.add_chances()?;
    builder.set_objective()?;
    builder.finish()
}

impl Builder<'_> {
    fn define_names(&mut self) -> Result<(), Error> {
        let (model, columns) = match &mut self.base {
            Base::Empty(model) => (&mut **model, None),
            Base::Lp(lp) => {
                let names = lp.program.columns.iter().map(|column| column.name.as_str());
                (&mut lp.model, Some(names.zip(lp.variables.iter().copied())))
            }
        };
        let (reader, file, scope, warnings) =
            (self.reader, self.file, &mut self.scope, &mut *self.warnings);
        Definer { reader, file, model, scope, warnings }.define_all(columns.into_iter().flatten())
    }

    fn add_constraints(&mut self) -> Result<(), Error> {
        let model = self.base.model();
        for (name, text) in &self.file.constraints {
            let added = self
                .scope
                .row(text, model)
                .and_then(|row| model.constraint(name, row).map_err(|error| pointed(error, text)));
            self.reader.at(&["constraints", name], added)?;
            self.warnings.extend(self.reader.doubt(&self.scope, &["constraints", name]));
        }
        Ok(())
    }

    fn attach_noise(&mut self) -> Result<(), Error> {
        let (reader, mut shifted) = (self.reader, None);
        for (row, spec) in &self.file.noise {
            let lp = reader
                .at(&["noise", row], self.base.lp().and_then(|lp| lp.row_index(row).map(|_| lp)))?;
            if spec.coefficients.is_empty() && spec.rhs.is_none() {
                return reader.refuse(&["noise", row], "give `coefficients` or `rhs`");
            }
            let coefficients = spec.coefficients.iter().map(|(column, text)| (Some(column), text));
            for (column, text) in coefficients.chain(spec.rhs.as_ref().map(|text| (None, text))) {
                let keys = column.map_or(vec!["noise", row, "rhs"], |column| {
                    vec!["noise", row, "coefficients", column]
                });
                let noise = reader.at(&keys, self.scope.expression(text, &lp.model))?.expanded();
                if !noise.parts.is_empty() {
                    return reader.refuse(&keys, "noise is a sum of random terms and numbers");
                }
                self.warnings.extend(reader.doubt(&self.scope, &keys));
                if let Some(mean) =
                    lp.model.mean(&noise).as_constant().filter(|mean| mean.abs() > 1e-9)
                {
                    shifted.get_or_insert((keys.clone(), mean));
                }
                let added = match column {
                    Some(column) => lp.add_to_coefficient(row, column, noise),
                    None => lp.add_to_rhs(row, noise),
                };
                reader.at(&keys, added)?;
            }
        }
        if let Some((keys, mean)) = shifted {
            let message = format!(
                "this noise has mean {mean}; it is added to the value in the MPS or LP file, and does \
                 not replace it"
            );
            self.warnings.push(reader.warning(&keys, message));
        }
        Ok(())
    }

    fn set_objective(&mut self) -> Result<(), Error> {
        let model = self.base.model();
        for (key, text) in [("minimize", &self.file.minimize), ("maximize", &self.file.maximize)] {
            let Some(text) = text else { continue };
            let objective = self.reader.at(&[key], self.scope.expression(text, model))?;
            self.warnings.extend(self.reader.doubt(&self.scope, &[key]));
            let set = if key == "minimize" {
                model.minimize(objective)
            } else {
                model.maximize(objective)
            };
            self.reader.at(&[key], set.map_err(|error| pointed(error, text)))?;
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Models, Error> {
        let file = self.file;
        if let Some(name) = &file.name {
            self.base.model().set_name(name);
        }
        let lp = match self.base {
            Base::Empty(model) => return Ok((*model, None)),
            Base::Lp(lp) => *lp,
        };
        for name in file.noise.keys() {
            if !lp.states[lp.row_index(name)?].by_chance {
                let hint = "give it a `risk` or `probability`, or list it in the `rows` of a \
                            chance constraint";
                return self
                    .reader
                    .refuse(&["noise", name], format!("row {} has noise; {hint}", quoted(name)));
            }
        }
        let own_objective = file.minimize.is_some()
            || file.maximize.is_some()
            || file.maximize_probability.is_some();
        let only_adds_noise = !own_objective
            && file.constraints.is_empty()
            && lp.model.lower.len() == lp.variables.len();
        let (model, nominal) = self.reader.options.finish(lp, self.warnings)?;
        Ok((model, nominal.filter(|_| only_adds_noise)))
    }
}
