//! Puts scripts and data into an HTML file that needs no other.
//!
//! Each script stays an ES module with a scope of its own, and the browser links them through an import map.

use std::fmt::Display;

/// The path and the text of each of these files of the calling crate.
#[macro_export]
#[doc(hidden)]
macro_rules! modules {
    ($($path:literal),*) => { [$(($path, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $path)))),*] };
}

/// The text of a `<script type="importmap">`, by which a module is imported as `folder/name.js`.
///
/// # Panics
///
/// If a module imports one that is not among them.
pub fn import_map(modules: &[(&str, &str)]) -> String {
    let entry = |&(path, text): &(&str, &str)| {
        let url = percent_encoded(&with_full_paths(path, text, modules));
        format!(r#""{path}": "data:text/javascript,{url}""#)
    };
    let entries: Vec<_> = modules.iter().map(entry).collect();
    format!("{{\"imports\": {{\n{}\n}}}}", entries.join(",\n"))
}

/// JSON for a `<script type="application/json">`. No text of the user's may close that element.
pub fn data(json: &impl Display) -> String {
    json.to_string().replace('<', "\\u003c")
}

/// Nothing is relative to a `data:` URL, so `"./b.js"` and `"../a/b.js"` become `"a/b.js"`.
fn with_full_paths(importer: &str, text: &str, modules: &[(&str, &str)]) -> String {
    let (own_folder, _) = importer.split_once('/').expect("a module lies in a folder");
    let mut text = text.to_owned();
    for (path, _) in modules {
        let relative = match path.split_once('/') {
            Some((folder, name)) if folder == own_folder => format!("./{name}"),
            _ => format!("../{path}"),
        };
        text = text.replace(&format!(r#" from "{relative}""#), &format!(r#" from "{path}""#));
    }
    assert!(
        !text.contains(r#" from "."#),
        "{importer} imports a module that is not listed"
    );
    text
}

/// What is left means nothing to a URL, to JSON or to HTML.
fn percent_encoded(text: &str) -> String {
    let encoded = |byte: u8| match byte {
        b' '..=b'~' if !br#"%#"\<"#.contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    text.bytes().map(encoded).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn imports_get_full_paths_and_the_rest_is_only_encoded() {
        let main = "import {\n  b,\n} from \"./b.js\";\nimport { c } from \"../z/c.js\";";
        let map = import_map(&[("a/main.js", main), ("a/b.js", "'</script>#%\\¼'"), ("z/c.js", "")]);
        let expected = r#"{"imports": {
"a/main.js": "data:text/javascript,import {%0A  b,%0A} from %22a/b.js%22;%0Aimport { c } from %22z/c.js%22;",
"a/b.js": "data:text/javascript,'%3C/script>%23%25%5C%C2%BC'",
"z/c.js": "data:text/javascript,"
}}"#;
        assert_eq!(map, expected);
    }

    #[test]
    #[should_panic = "a/main.js imports a module that is not listed"]
    fn a_forgotten_module_is_noticed() {
        import_map(&[("a/main.js", r#"import { b } from "./b.js";"#)]);
    }
}
