//! Imports run one way: a module uses only those above it in the table of `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The Rust files at or under a path, without the tests.
fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        _ if path.file_stem().is_some_and(|name| name.to_string_lossy().ends_with("tests")) => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(Some(path.with_extension("rs")).filter(|file| file.exists())),
    }
}

#[test]
fn no_module_uses_one_below_it() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| `")).map_while(|line| line.split('|').nth(1));
    let modules: Vec<&str> = rows.flat_map(|names| names.split('`').skip(1).step_by(2)).collect();
    assert!(modules.contains(&"day") && modules.contains(&"cli"), "{modules:?}");
    for (rank, module) in modules.iter().enumerate() {
        let files = sources(&Path::new(ROOT).join("src").join(module));
        assert!(!files.is_empty(), "there is no module {module}");
        for file in files {
            let text = fs::read_to_string(&file).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for path in code.split("crate::").skip(1) {
                let used = path.split(|letter: char| !letter.is_alphabetic()).next().unwrap();
                let allowed = modules[..=rank].contains(&used) || used == "testing";
                assert!(allowed, "{} uses crate::{}", file.display(), path.lines().next().unwrap());
            }
        }
    }
}
