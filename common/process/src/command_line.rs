//! A command as a user writes it.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use hack_source::files::reason;

use crate::run::{Call, Ran, run_apart};
use crate::scratch::Scratch;

/// A command line, split into words as a shell would. No shell runs it. On Windows a backslash is part of its word,
/// unless it stands before a double quote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CommandLine(Vec<String>);

impl FromStr for CommandLine {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::split(text, cfg!(windows))
    }
}

/// The text with each backslash that is to stay doubled. Within single quotes they stay anyway.
fn with_backslashes_kept(text: &str) -> String {
    let (mut escaped, mut open_quote) = (String::new(), None);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        escaped.push(character);
        match (character, open_quote) {
            ('\\', None | Some('"')) => escaped.push(characters.next_if_eq(&'"').unwrap_or('\\')),
            ('"' | '\'', None) => open_quote = Some(character),
            _ if open_quote == Some(character) => open_quote = None,
            _ => {}
        }
    }
    escaped
}

impl CommandLine {
    fn split(text: &str, keeps_backslashes: bool) -> Result<Self, String> {
        let escaped = keeps_backslashes.then(|| with_backslashes_kept(text));
        match shlex::split(escaped.as_deref().unwrap_or(text)) {
            Some(words) if !words.is_empty() => Ok(Self(words)),
            Some(_) => Err("the command is empty".into()),
            None => Err("the command has a quote that is never closed".into()),
        }
    }

    /// The first word is the command.
    pub fn new(words: Vec<String>) -> Self {
        assert!(!words.is_empty(), "a command line has a command");
        Self(words)
    }

    pub fn words(&self) -> &[String] {
        &self.0
    }

    /// Makes a call of this command with the user's own rights. Fails only if it cannot be started.
    #[doc(hidden)]
    pub fn run(&self, call: Call, time_limit: Duration) -> io::Result<Ran> {
        let private = Scratch::new()?;
        run_apart(call.command(), call.input_kept_in(private.path())?, time_limit).map_err(|error| {
            io::Error::other(format!(
                "cannot start `{}`: {}",
                self.0[0],
                self.why_not_started(&error)
            ))
        })
    }

    /// Why the command could not be started, with the likely fix.
    fn why_not_started(&self, error: &io::Error) -> String {
        let command = &self.0[0];
        let interpreter = match Path::new(command).extension().and_then(|extension| extension.to_str()) {
            _ if !Path::new(command).is_file() => return reason(error),
            Some("py") if cfg!(windows) => "python ",
            Some("py") => "python3 ",
            Some("js") => "node ",
            Some("java") => "java ",
            Some("jar") => "java -jar ",
            _ if error.kind() == io::ErrorKind::NotFound && !command.contains(std::path::is_separator) => "./",
            _ => return reason(error),
        };
        format!("{}; try `{interpreter}{command}`", reason(error))
    }

    /// The words with `path` in place of each `{}`, or after them if there is none.
    pub fn with_path(&self, path: &Path) -> Vec<OsString> {
        self.with_arguments(&[path.into()])
    }

    /// The words with the `arguments` in place of `{}`, or after them if there is none. Where `{}` is only a part of a
    /// word, that takes the first argument and the others follow.
    #[doc(hidden)]
    pub fn with_arguments(&self, arguments: &[OsString]) -> Vec<OsString> {
        if !self.has_placeholder() {
            return self
                .0
                .iter()
                .map(OsString::from)
                .chain(arguments.iter().cloned())
                .collect();
        }
        let Some((first, others)) = arguments.split_first() else {
            return self
                .0
                .iter()
                .filter(|word| !word.contains("{}"))
                .map(OsString::from)
                .collect();
        };
        let mut words = Vec::new();
        for word in &self.0 {
            let parts: Vec<_> = word.split("{}").map(OsString::from).collect();
            words.push(parts.join(first.as_os_str()));
            if parts.len() > 1 {
                words.extend_from_slice(others);
            }
        }
        words
    }

    #[doc(hidden)]
    pub fn has_placeholder(&self) -> bool {
        self.0.iter().any(|word| word.contains("{}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_paths_keep_their_backslashes() {
        for (text, words) in [
            (
                r"python .\src\VMTranslator.py",
                &["python", r".\src\VMTranslator.py"][..],
            ),
            (
                r#""C:\Program Files\it's.exe" out\ {}"#,
                &[r"C:\Program Files\it's.exe", r"out\", "{}"],
            ),
            (
                r"'\\server\my share\t.exe' \\host\$x",
                &[r"\\server\my share\t.exe", r"\\host\$x"],
            ),
            (r#"say "a \"b\" \c""#, &["say", r#"a "b" \c"#]),
        ] {
            assert_eq!(CommandLine::split(text, true).unwrap().words(), words);
        }
        assert_eq!(CommandLine::split(r"my\ tool", false).unwrap().words(), ["my tool"]);
    }
}
