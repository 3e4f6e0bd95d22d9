//! Whether the top of a model file makes sense, before anything is built from it.

use formats::document::Node;

use super::error::Error;
use super::law_names;
use super::reader::Reader;
use super::spec::ModelFile;

/// The keys of the file, if they describe one model.
pub(super) fn read(reader: &Reader<'_>) -> Result<ModelFile, Error> {
    // An unknown law is refused before its parameters can be refused as unknown keys.
    if let Some(Node::Table(entries)) = reader.document.root.get("random") {
        let laws = law_names::all();
        for (name, entry) in entries {
            if let Some(Node::Text(law)) = entry.get("law") {
                reader.at(&["random", name, "law"], law_names::position(law, &laws))?;
            }
        }
    }
    let file: ModelFile = reader.document.deserialize().map_err(Error::of_format)?;
    if let Some(version) = file.version.filter(|version| version.0 != 1) {
        let message = format!("version {} is not known; this reader takes version 1", version.0);
        return reader.refuse(&["version"], message);
    }
    let objectives = [
        ("minimize", &file.minimize),
        ("maximize", &file.maximize),
        ("maximize_probability", &file.maximize_probability),
    ];
    let mut given = objectives.iter().filter(|(_, text)| text.is_some()).map(|&(key, _)| key);
    match (given.next(), given.next()) {
        (Some(first), Some(second)) => {
            return reader.refuse(&[second], format!("`{first}` is already the objective"));
        }
        (None, _) if file.mps.is_none() => {
            return reader.refuse(
                &[],
                "there is no objective; give `minimize`, `maximize` or `maximize_probability`",
            );
        }
        _ => {}
    }
    if let Some(name) =
        file.maximize_probability.as_ref().filter(|&name| !file.chance.contains_key(name))
    {
        let error =
            Error::unknown("chance constraint", name, file.chance.keys().map(String::as_str));
        return reader.at(&["maximize_probability"], Err(error));
    }
    if file.mps.is_some() {
        Ok(file)
    } else if file.variables.is_empty() {
        reader.refuse(&["variables"], "the model has no `variables`")
    } else if file.relax_integers.is_some() {
        reader.refuse(
            &["relax_integers"],
            "this applies to an MPS or LP file, but the model has no `mps`",
        )
    } else if reader.options.perturb.is_some() {
        reader.refuse(
            &[],
            "only an MPS or LP file, or a model that starts from one, can be perturbed",
        )
    } else {
        Ok(file)
    }
}
