//! The folders of the runtime are layers, and imports point only down.

use std::fs;
use std::path::{Path, PathBuf};

/// Lowest first.
const LAYERS: [&str; 9] = [
    "values",
    "tables",
    "tokens",
    "step",
    "judge",
    "drive",
    "views",
    "front",
    "generated",
];

#[test]
fn no_layer_uses_one_above_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    assert_eq!(
        fs::read_dir(&source).unwrap().count(),
        LAYERS.len() + 1,
        "all but lib.rs is a layer"
    );

    for (height, layer) in LAYERS.iter().enumerate() {
        for file in files_in(&source.join(layer)) {
            let text = fs::read_to_string(&file).unwrap();
            let code = text
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"));
            for path in code.flat_map(|line| line.split("crate::").skip(1)) {
                let is_allowed = LAYERS[..=height]
                    .iter()
                    .any(|lower| path.starts_with(lower));
                assert!(is_allowed, "{} uses crate::{path}", file.display());
            }
        }
    }
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_in(&path));
        } else {
            files.push(path);
        }
    }
    files
}
