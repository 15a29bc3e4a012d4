//! The way from VM commands back to Jack. In a `.vm` file it is stored as comments:
//!
//! ```text
//! // Main.jack:7: let x = 2;
//! push constant 2
//! pop local 0
//! ```

use hack_source::{Source, Span, printable};

pub(crate) const HEADER: &str = "// Compiled by jackc";

pub(crate) fn comment(jack: &Source, span: Span) -> String {
    let line = jack.line_number(span);
    let code = jack.slice(jack.line(line).unwrap_or(span)).trim_start();
    let code = String::from_iter(code.chars().take(100));
    printable(&format!("// {}:{line}: {}", jack.file_name(), code.trim_end()))
}

/// The Jack file behind VM code that has a source map, and the Jack line behind each of its lines.
#[derive(Clone, Debug)]
pub struct SourceMap {
    file: String,
    lines: Vec<Option<usize>>,
}

impl SourceMap {
    pub fn of(vm_code: &Source) -> Option<Self> {
        // Someone may have put a name or a licence above it.
        vm_code.opening_comments().find(|(_, line)| line.starts_with(HEADER))?;
        let mut map = Self {
            file: String::new(),
            lines: Vec::new(),
        };
        let mut current = None;
        for text in vm_code.text().lines() {
            let place = text
                .strip_prefix("// ")
                .and_then(|comment| comment.split_once(": ")?.0.rsplit_once(':'));
            if let Some((file, Ok(line))) = place.map(|(file, line)| (file, line.parse())) {
                file.clone_into(&mut map.file);
                current = Some(line);
            }
            map.lines.push(current);
        }
        Some(map)
    }

    /// The name of the `.jack` file, and the line there that a line of the VM code comes from. Both count from 1.
    pub fn origin(&self, vm_line: usize) -> Option<(&str, usize)> {
        Some((&self.file, (*self.lines.get(vm_line.checked_sub(1)?)?)?))
    }
}
