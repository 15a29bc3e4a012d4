//! What a translation does before its first VM command.

use assembler::memory::{ARG, HEAP, LCL, SP, THAT, THIS};
use hack_machine::Machine;
use hack_source::files::has_extension;
use hack_source::{Report, Source};
use vmtranslator::vm::functions_in;

use crate::desktop::computer;

/// More than any bootstrap takes.
const CYCLES: usize = 200;
/// The words that a call pushes.
const FRAME: u16 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Start {
    Nothing,
    /// It sets SP, be it to the right value or not, and goes on with the first command.
    SetsStack,
    /// It sets SP and goes to `Sys.init`, be it in the right way or not.
    Bootstrap,
}

impl Start {
    /// What the book has for a program of these files.
    pub fn wanted_for(files: &[Source]) -> Self {
        let has_init =
            |file: &Source| has_extension(file.path(), "vm") && functions_in(file).any(|name| name == "Sys.init");
        if files.iter().any(has_init) {
            Self::Bootstrap
        } else {
            Self::Nothing
        }
    }

    pub fn of(assembly: &str) -> Self {
        Self::of_program(assembly).unwrap_or(Self::Nothing)
    }

    /// `None` for a text that is no program.
    pub fn of_program(assembly: &str) -> Option<Self> {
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
}
