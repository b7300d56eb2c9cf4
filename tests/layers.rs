//! Imports point one way.

use std::path::Path;

/// The modules of the crate. Each may name only those before it.
const LAYERS: &str = "budget index grouped partition literal integer syntax data write read reduce compile model explicit \
                      lazy tasks teach generate harness api cli";

/// The modules that the code at `path` names, apart from its tests and comments.
fn imports(path: &Path) -> Vec<String> {
    if path.file_stem() == Some("tests".as_ref()) {
        return Vec::new();
    }
    if let Ok(entries) = path.read_dir() {
        return entries.flatten().flat_map(|entry| imports(&entry.path())).collect();
    }
    let text = std::fs::read_to_string(path).unwrap_or_default();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = lines.flat_map(|line| line.split("crate::").skip(1));
    paths.map(|path| path.chars().take_while(|next| next.is_alphanumeric()).collect()).collect()
}

#[test]
fn each_module_names_only_those_below_it() {
    let layers: Vec<_> = LAYERS.split_whitespace().collect();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("src").read_dir().expect("there is code") {
        let path = entry.expect("the folder can be listed").path();
        let module = path.file_stem().and_then(|stem| stem.to_str()).expect("names are text");
        if ["lib", "main", "testing", "fuzz"].contains(&module) {
            continue;
        }
        let level = layers.iter().position(|&layer| layer == module);
        let allowed = &layers[..=level.unwrap_or_else(|| panic!("`{module}` has no layer"))];
        for import in imports(&path) {
            assert!(allowed.contains(&import.as_str()), "`{module}` imports `{import}`");
        }
    }
}
