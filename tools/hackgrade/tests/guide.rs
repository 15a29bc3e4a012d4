//! The outputs in the guide to the course are what its commands print.

use std::path::Path;
use std::process::Command;

#[test]
fn each_example_prints_what_the_guide_shows() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let guide = std::fs::read_to_string(docs.join("course.md"))
        .unwrap()
        .replace('\r', "");
    let examples = Vec::from_iter(guide.split("```console\n$ ").skip(1));
    assert!(examples.len() >= 12, "each project has an example");
    for example in examples {
        let (line, rest) = example.split_once('\n').unwrap();
        let (expected, _) = rest.split_once("```").unwrap();
        if let Some(printed) = run(line, &docs.join("course")) {
            assert_eq!(printed, expected, "`{line}` prints:\n{printed}");
        }
    }
}

/// What a command line prints, unless this machine lacks something for it.
fn run(line: &str, folder: &Path) -> Option<String> {
    let built = Path::new(env!("CARGO_BIN_EXE_hackgrade")).parent().unwrap();
    let usual_path = std::env::var_os("PATH").unwrap_or_default();
    let path = std::env::join_paths([built.to_owned()].into_iter().chain(std::env::split_paths(&usual_path))).unwrap();
    let command = |name: &str| {
        let mut command = Command::new(name);
        command.env("PATH", &path).current_dir(folder);
        command
    };
    let mut needed = ["hackemu", "jackc", "vmtranslator", "python3"]
        .into_iter()
        .filter(|name| line.contains(name));
    if !needed.all(|name| hack_testing::has(name, command(name).arg("--version").output().is_ok())) {
        return None;
    }
    let line: hackemu::external::CommandLine = line.parse().unwrap();
    let (name, arguments) = line.words().split_first().unwrap();
    let output = command(name).args(arguments).output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    Some(printed.replace(std::path::MAIN_SEPARATOR, "/"))
}
