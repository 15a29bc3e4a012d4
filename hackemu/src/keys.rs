//! Timed key presses, read from a file:
//!
//! ```text
//! 5000000   left      // from this cycle on, the left arrow is held
//! +200000   none      // and 200,000 cycles later it is let go
//! 9000000   "12\n"    // typed, a key at a time
//! ```

use std::path::Path;

use hack_machine::codes;
use hack_source::files::Files;
use hack_source::{Diagnostic, Failed, Report, Source, Span, nearest, quote};

/// How long each key of typed text is held, and then let go. The official OS echoes a key well within this.
const TYPING_STEPS: u64 = 1_000_000;

#[rustfmt::skip]
const NAMES: [(&str, u16); 29] = [
    ("none", 0), ("space", 32), ("newline", 128), ("enter", 128), ("backspace", 129), ("left", 130), ("up", 131),
    ("right", 132), ("down", 133), ("home", 134), ("end", 135), ("pageup", 136), ("pagedown", 137), ("insert", 138),
    ("delete", 139), ("esc", 140), ("escape", 140), ("f1", 141), ("f2", 142), ("f3", 143), ("f4", 144), ("f5", 145),
    ("f6", 146), ("f7", 147), ("f8", 148), ("f9", 149), ("f10", 150), ("f11", 151), ("f12", 152),
];

/// From `time` on, the keyboard's word holds `code`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyEvent {
    pub time: u64,
    pub code: u16,
}

/// The events of a key file, in the order of their times.
pub fn parse(source: &Source, report: &mut Report) -> Result<Vec<KeyEvent>, Failed> {
    report.gather(|report| {
        let mut events = Vec::new();
        let mut start = 0;
        for line in source.text().lines() {
            if let Err(error) = add_line(line.trim(), &mut events) {
                report.add(error.at(source, Span::new(start, start + line.len())));
            }
            start += line.len() + 1;
        }
        events
    })
}

#[doc(hidden)]
pub fn load(files: &dyn Files, path: &Path, report: &mut Report) -> Result<Vec<KeyEvent>, Failed> {
    parse(&files.load(path).map_err(|error| report.fail(error))?, report)
}

fn add_line(line: &str, events: &mut Vec<KeyEvent>) -> Result<(), Diagnostic> {
    if line.is_empty() || line.starts_with("//") || line.starts_with('#') {
        return Ok(());
    }
    let form = || {
        codes::KEY_FILE
            .error("a line of a key file has a time and then a key")
            .help("for example: `5000000 left`, `+1000 none`")
    };
    let (time, rest) = line.split_once([' ', '\t']).ok_or_else(form)?;
    let previous = events.last().map_or(0, |event: &KeyEvent| event.time);
    let steps: u64 = time.replace(['_', ','], "").parse().map_err(|_| form())?;
    let time = if time.starts_with('+') {
        previous.saturating_add(steps)
    } else {
        steps
    };
    if time < previous {
        return Err(codes::KEY_FILE
            .error(format!("this time is before the previous one, {previous}"))
            .help("`+N` means N after it"));
    }
    let rest = rest.trim_start();
    let (codes, after) = match rest.strip_prefix('"') {
        Some(text) => typed(text)?,
        None => {
            let (key, after) = if rest.starts_with("' '") {
                rest.split_at(3)
            } else {
                rest.split_once([' ', '\t']).unwrap_or((rest, ""))
            };
            (vec![code(key)?], after)
        }
    };
    if !(after.trim().is_empty() || after.trim().starts_with("//") || after.trim().starts_with('#')) {
        return Err(form());
    }
    events.extend((0..).zip(codes).map(|(index, code)| KeyEvent {
        time: time.saturating_add(index * TYPING_STEPS),
        code,
    }));
    Ok(())
}

/// The code of a key's name or of a character, which may be a digit.
#[doc(hidden)]
pub fn named(key: &str) -> Option<u16> {
    match key.as_bytes() {
        &[character] => Some(character.into()),
        _ => NAMES
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(key))
            .map(|&(_, code)| code),
    }
}

fn code(key: &str) -> Result<u16, Diagnostic> {
    let quoted = match key.as_bytes() {
        &[b'\'', character, b'\''] => Some(character.into()),
        _ => None,
    };
    key.parse().ok().or(named(key)).or(quoted).ok_or_else(|| {
        codes::KEY_FILE
            .error(format!("{} is not a key", quote(key)))
            .help("a key is a code such as 130, a name such as `left`, a character such as `Q` or `'7'`, or \"text\"")
            .suggest(nearest(key, NAMES.map(|(name, _)| name)))
    })
}

/// The presses and releases of text up to its closing quote, and what follows that.
fn typed(text: &str) -> Result<(Vec<u16>, &str), Diagnostic> {
    let mut codes = Vec::new();
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let code = match (character, characters.clone().next()) {
            ('"', _) => return Ok((codes, characters.as_str())),
            ('\\', Some('n')) => 128,
            ('\\', Some('b')) => 129,
            ('\\', Some(escaped @ ('\\' | '"'))) => escaped as u16,
            (' '..='~', _) if character != '\\' => character as u16,
            _ => {
                return Err(
                    codes::KEY_FILE.error("typed text holds plain ASCII and the escapes \\n, \\b, \\\\ and \\\"")
                );
            }
        };
        if character == '\\' {
            characters.next();
        }
        codes.extend([code, 0]);
    }
    Err(codes::KEY_FILE.error("this text has no closing quote"))
}
