//! Checks of a translator that is a function. The grader's tests have those that are processes.

use std::path::Path;
use std::sync::Arc;

use hack_calling::{Effect, InMemory, Invocation};
use hack_check::{CheckOptions, Checked, Learning, OneByOne, check_translator};
use hack_source::{Report, Source};
use vmtranslator::{Level, Options};

/// Of our own translator, which prints what `spoil` makes of its assembly and of the first input's path.
fn check(spoil: fn(&str, &Path) -> String) -> Checked {
    let work = move |invocation: &Invocation| {
        let decode = |(path, bytes): &(_, Vec<u8>)| Source::decode(path, bytes.clone()).unwrap();
        let sources: Vec<_> = invocation.files.iter().map(decode).collect();
        let mut options = Options::default();
        options.level = Some(Level::O0);
        let mut effect = Effect::default();
        if let Ok(translation) = vmtranslator::translate(&sources, &options, &mut Report::new()) {
            effect.ran.stdout = spoil(&translation.assembly(), sources[0].path()).into_bytes();
        }
        effect
    };
    let mut options = CheckOptions::default();
    options.project_7_only = true;
    options.programs = 2;
    check_translator(
        &Learning::new(Arc::new(InMemory::new("translate", work))),
        &options,
        &OneByOne,
    )
}

#[test]
fn a_right_translator_passes() {
    let checked = check(|assembly, _| assembly.to_owned());
    assert!(checked.findings.is_empty() && checked.passed > 10, "{checked}");
    assert!(
        checked
            .notes
            .iter()
            .any(|note| note.ends_with("and prints its result.")),
        "{checked}"
    );
}

#[test]
fn a_path_in_a_symbol_is_named_as_the_mistake() {
    let checked = check(|assembly, path| assembly.replace("@Prog.", &format!("@{}.", path.display())));
    let [finding] = &checked.findings[..] else {
        panic!("{checked}")
    };
    assert!(
        finding.mistake.starts_with("a symbol is built from the whole path"),
        "{checked}"
    );
}
