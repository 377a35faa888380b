//! Finds the name under which the user's crate depends on `awb`.
//!
//! A derive gets no `$crate`, and a TOML parser would double the default build. This reads just
//! enough: which key has `package = "awb"`.

use std::path::PathBuf;
use std::{env, fs};

/// The name of the dependency, as Rust spells it.
pub fn dependency_name() -> String {
    let directory = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    let mut manifests = directory
        .ancestors()
        .filter_map(|parent| fs::read_to_string(parent.join("Cargo.toml")).ok());
    let own = manifests.next().unwrap_or_default();
    let inherited = || {
        let workspace = [own.clone()]
            .into_iter()
            .chain(manifests)
            .find(|manifest| manifest.contains("[workspace"))?;
        let names = renamed(&workspace, true);
        names.into_iter().find(|name| entries(&own, false).iter().any(|(key, _)| key == name))
    };
    let is_plain = entries(&own, false).iter().any(|(key, _)| key == "awb");
    let name =
        if is_plain { None } else { renamed(&own, false).into_iter().next().or_else(inherited) };
    name.map_or_else(|| "awb".to_owned(), |name| name.replace('-', "_"))
}

fn renamed(manifest: &str, of_workspace: bool) -> Vec<String> {
    let is_awb =
        |line: &str| line.split(['{', ',', '}', '.']).any(|setting| setting == "package=awb");
    entries(manifest, of_workspace)
        .into_iter()
        .filter(|(_, line)| is_awb(line))
        .map(|(key, _)| key)
        .collect()
}

/// Each line about a dependency, without spaces and quotes, and the dependency's key.
fn entries(manifest: &str, of_workspace: bool) -> Vec<(String, String)> {
    let (mut entries, mut section, mut key, mut depth) =
        (Vec::new(), String::new(), String::new(), 0_usize);
    for line in manifest.lines() {
        let line = line.split('#').next().unwrap_or_default().replace([' ', '\t', '"', '\''], "");
        if depth == 0 && line.starts_with('[') {
            section = line.trim_matches(['[', ']']).to_owned();
            continue;
        }
        let Some((table, named)) = section.rsplit_once("dependencies") else { continue };
        if depth == 0 {
            let path = named.strip_prefix('.').unwrap_or(&line);
            path.split(['=', '.']).next().unwrap_or_default().clone_into(&mut key);
        }
        depth = (depth + line.matches(['{', '[']).count())
            .saturating_sub(line.matches(['}', ']']).count());
        if table.starts_with("workspace.") == of_workspace && !table.ends_with("build-") {
            entries.push((key.clone(), line));
        }
    }
    entries
}

#[cfg(test)]
mod tests {
    use super::renamed;

    #[test]
    fn finds_each_way_to_rename() {
        for manifest in [
            "[dependencies]\nsyn = \"2\"\nwires = { version = \"1\", package = \"awb\" } # ours",
            "[dependencies.wires]\nversion = '1'\npackage = 'awb'",
            "[dev-dependencies]\nwires.package = \"awb\"",
            "[target.'cfg(unix)'.dependencies]\n\"wires\" = { features = [\n\"svg\",\n], package = \"awb\" }",
        ] {
            assert_eq!(renamed(manifest, false), ["wires"], "{manifest}");
            assert!(renamed(manifest, true).is_empty());
        }
        assert_eq!(
            renamed("[workspace.dependencies]\nwires = { package = \"awb\" }", true),
            ["wires"]
        );
        assert!(
            renamed(
                "[dependencies]\n# wires = { package = \"awb\" }\nx = { package = \"awb-x\" }",
                false
            )
            .is_empty()
        );
    }
}
