//! The list of checksums that keeps a release's folder from being edited.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::shell::{self, Result};

const LIST: &str = "checksums.txt";

pub(super) fn is_sealed(release: &Path) -> bool {
    release.join(LIST).exists()
}

pub(super) fn seal(release: &Path) -> Result {
    let lines = measure(release)?.into_iter().map(|(file, sum)| format!("{sum} {file}\n"));
    Ok(fs::write(release.join(LIST), lines.collect::<String>())?)
}

/// The files that were changed, added or removed since the folder was sealed.
pub(super) fn changes(release: &Path) -> Result<Vec<String>> {
    let list = shell::text(&release.join(LIST))?;
    let pairs = list.lines().filter_map(|line| line.split_once(' '));
    let sealed: BTreeMap<_, _> = pairs.map(|(sum, file)| (file, sum)).collect();
    let found = measure(release)?;
    let files: BTreeSet<_> =
        found.keys().map(String::as_str).chain(sealed.keys().copied()).collect();
    let change = |file| match (sealed.get(file), found.get(file)) {
        (None, _) => Some(format!("{file} was added")),
        (_, None) => Some(format!("{file} was removed")),
        (Some(then), Some(now)) => (then != now).then(|| format!("{file} was changed")),
    };
    Ok(files.into_iter().filter_map(change).collect())
}

/// The CRC-32 of each file.
fn measure(release: &Path) -> Result<BTreeMap<String, String>> {
    let mut sums = BTreeMap::new();
    for file in shell::tree(release)?.into_iter().filter(|file| file != LIST) {
        let sum = crc32fast::hash(&fs::read(release.join(&file))?);
        sums.insert(file, format!("{sum:08x}"));
    }
    Ok(sums)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_edit_is_named() -> Result {
        let folder = tempfile::tempdir()?;
        let release = folder.path();
        fs::create_dir(release.join("models"))?;
        for file in ["kept", "lost", "models/edited"] {
            fs::write(release.join(file), "risk = 0.05")?;
        }
        assert!(changes(release).is_err());
        seal(release)?;
        assert_eq!(changes(release)?, [""; 0]);

        fs::write(release.join("models/edited"), "risk = 0.06")?;
        fs::rename(release.join("lost"), release.join("new"))?;
        let expected = ["lost was removed", "models/edited was changed", "new was added"];
        assert_eq!(changes(release)?, expected);
        Ok(())
    }
}
