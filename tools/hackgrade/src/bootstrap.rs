//! What a translation does before its first VM command.

use assembler::memory::{ARG, HEAP, LCL, SP, THAT, THIS};
use hack_machine::Machine;
use hack_source::files::has_extension;
use hack_source::{Report, Source};

use crate::code::literals;
use crate::desktop::computer;

/// More than any bootstrap takes.
const CYCLES: usize = 200;
/// The words that a call pushes.
const FRAME: u16 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Start {
    Nothing,
    /// It sets SP, be it to the right value or not, and goes on with the first command.
    SetsStack,
    /// It sets SP and goes to `Sys.init`, be it in the right way or not.
    Bootstrap,
}

impl Start {
    /// What the book has for a program of these files.
    pub(crate) fn wanted_for(files: &[Source]) -> Self {
        let has_init = |file: &Source| has_extension(file.path(), "vm") && file.text().contains("function Sys.init");
        if files.iter().any(has_init) {
            Self::Bootstrap
        } else {
            Self::Nothing
        }
    }

    pub(crate) fn of(assembly: &str) -> Self {
        Self::of_program(assembly).unwrap_or(Self::Nothing)
    }

    /// `None` for a text that is no program.
    pub(crate) fn of_program(assembly: &str) -> Option<Self> {
        let options = assembler::Options::new(assembler::Dialect::Huji, true);
        let program = assembler::assemble(&Source::new("", assembly), options, &mut Report::new()).ok()?;
        if program.words().is_empty() {
            return None;
        }
        let [one, other] = [1000, 1500].map(|start| stack_pointers(&program, start));
        // Code that only pushes and pops keeps the two apart.
        let Some(set_at) = one.iter().zip(&other).position(|(one, other)| one == other) else {
            return Some(Self::Nothing);
        };
        let names_init = assembly.lines().any(|line| {
            let code = line.split("//").next().unwrap_or_default().trim().to_lowercase();
            code.starts_with('@') && code.replace(['.', '_'], "").ends_with("sysinit")
        });
        // A call needs no jump if its function comes next.
        let has_label = assembly.contains("Sys.init)");
        let pushes_frame = one[set_at..].contains(&one[set_at].wrapping_add(FRAME));
        if names_init || (has_label && pushes_frame) {
            Some(Self::Bootstrap)
        } else {
            Some(Self::SetsStack)
        }
    }
}

/// SP after each of the first cycles.
fn stack_pointers(program: &assembler::Program, start: i16) -> Vec<u16> {
    // A `return` without a call sets SP too, but from this frame, and then leaves the program.
    let return_address = (start as u16 - FRAME, program.words().len() as i16);
    let mut setup = vec![(SP, start), (LCL, start), (ARG, start - 10), return_address];
    // A store through a pointer that is 0 would set SP as well.
    let arguments = (1..=FRAME).map(|index| start as u16 - FRAME - index);
    setup.extend(arguments.chain([THIS, THAT]).map(|pointer| (pointer, HEAP as i16)));
    let mut cpu = computer(program, &setup);
    (0..CYCLES)
        .map_while(|_| cpu.step().ok().map(|()| cpu.ram()[usize::from(SP)]))
        .collect()
}

/// A flag or a question by which a translator's source or notes seem to turn the bootstrap on and off.
pub(crate) fn switch_in(text: &str) -> Option<String> {
    let is_about_it = |text: &str| ["boot", "init"].iter().any(|word| text.to_lowercase().contains(word));
    let is_word = |text: &str| text.len() < 24 && !text.contains([' ', '\n']);
    let is_named_switch = |literal: &&str| {
        (literal.starts_with('-') || literal.to_lowercase().starts_with("no"))
            && is_word(literal)
            && is_about_it(literal)
    };
    let is_switch = |word: &&str| {
        let is_flag = word.starts_with('-') && word.trim_start_matches('-').starts_with(char::is_alphabetic);
        (is_flag && is_word(word)) || word.eq_ignore_ascii_case("y/n")
    };
    let on_its_line = || {
        let lines = text.lines().filter(|line| line.to_lowercase().contains("bootstrap"));
        lines
            .flat_map(|line| line.split([' ', '\t', '"', '\'', '`', '(', ')', '[', ']', ',']))
            .find(is_switch)
    };
    text.split(['"', '\'', '`'])
        .find(is_named_switch)
        .or_else(on_its_line)
        .map(String::from)
}

/// The name of an option such as `flag.Bool("bootstrap", true, …)`.
pub(crate) fn option_in(text: &str) -> Option<String> {
    let names = text
        .lines()
        .filter(|line| line.contains("Bool"))
        .filter_map(|line| literals(line).next());
    names
        .map(String::from)
        .find(|name| is_an_argument(name) && name.to_lowercase().contains("boot"))
}

/// The strings on the lines that look at the command line, such as `n` in `if argv[2] == "n"`.
pub(crate) fn words_beside_arguments(text: &str) -> Vec<String> {
    let is_about_them = |line: &&str| {
        ["argv", "args", "$2"]
            .iter()
            .any(|word| line.to_lowercase().contains(word))
    };
    let words = text.lines().filter(is_about_them).flat_map(literals);
    words.filter(|word| is_an_argument(word)).map(String::from).collect()
}

fn is_an_argument(text: &str) -> bool {
    (1..24).contains(&text.len()) && text.chars().all(|it| it.is_ascii_alphanumeric() || "-_".contains(it))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_return_or_a_store_is_not_taken_for_a_start() {
        let stores = "@ARG A=M+1 D=M @THAT M=D A=M M=0".replace(' ', "\n");
        assert_eq!(Start::of(&stores), Start::Nothing);
        let returns = "@LCL D=M @5 A=D-A D=M @R14 M=D @ARG D=M+1 @SP M=D @R14 A=M 0;JMP".replace(' ', "\n");
        assert_eq!(Start::of(&returns), Start::Nothing);
        assert_eq!(Start::of(&format!("@256\nD=A\n@SP\nM=D\n{returns}")), Start::SetsStack);
    }

    #[test]
    fn a_switch_is_known_by_its_name_or_its_line() {
        assert_eq!(switch_in("if '--no-init' in argv:").as_deref(), Some("--no-init"));
        assert_eq!(
            switch_in("Pass `-b` to write the bootstrap code.").as_deref(),
            Some("-b")
        );
        assert_eq!(switch_in("input('Bootstrap? (y/n) ')").as_deref(), Some("y/n"));
        assert_eq!(switch_in("# --- bootstrap - sets SP ---\nrun('-v')"), None);
    }
}
