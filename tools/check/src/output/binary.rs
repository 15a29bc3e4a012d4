//! Compares what someone's assembler wrote with the right machine code.

use assembler::Instruction;
use hack_source::{Source, count, grouped, quote};

pub struct Difference {
    /// How many of the words are right.
    pub share: f64,
    /// Of the first word that is not.
    pub fault: Fault,
    pub details: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Length,
    Form,
    Constant,
    Predefined,
    Label,
    Variable,
    Dest,
    Comp,
    Jump,
}

impl Fault {
    fn of(program: &assembler::Program, address: usize, line: Option<&str>) -> Self {
        let (Some(span), Some(line)) = (u16::try_from(address).ok().and_then(|at| program.span(at)), line) else {
            return Self::Length;
        };
        let Some(word) = word_of(line) else { return Self::Form };
        let operand = program.source().slice(span).trim_start_matches('@').trim();
        let is_among = |symbols: &[(String, u16)]| symbols.iter().any(|(name, _)| name == operand);
        match [program.words()[address], word].map(Instruction::decode) {
            [Instruction::Load(_), _] if is_among(program.labels()) => Self::Label,
            [Instruction::Load(_), _] if is_among(program.variables()) => Self::Variable,
            [Instruction::Load(_), _] if operand.parse::<u16>().is_ok() => Self::Constant,
            [Instruction::Load(_), _] => Self::Predefined,
            [
                Instruction::Compute { comp, dest, .. },
                Instruction::Compute {
                    comp: its_comp,
                    dest: its_dest,
                    ..
                },
            ] if comp == its_comp => {
                if dest == its_dest {
                    Self::Jump
                } else {
                    Self::Dest
                }
            }
            _ => Self::Comp,
        }
    }

    /// The cause, and a hint.
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Length => (
                "the machine code has too many or too few lines",
                "each instruction gives one line, and a label, a comment or a blank line gives none",
            ),
            Self::Form => (
                "a line of the machine code is not 16 binary digits",
                "write each word as 16 characters, with its leading zeros and nothing else",
            ),
            Self::Constant => (
                "the machine code for `@` with a number is wrong",
                "it is 0 and then the number in 15 bits",
            ),
            Self::Predefined => (
                "the machine code for `@` with a predefined symbol is wrong",
                "R0 to R15 are 0 to 15; SP, LCL, ARG, THIS and THAT are 0 to 4; SCREEN is 16384 and KBD 24576",
            ),
            Self::Label => (
                "the machine code for `@` with a label is wrong",
                "a label stands for the address of the next instruction, counted from 0 without the labels; collect all in a first pass",
            ),
            Self::Variable => (
                "the machine code for `@` with a variable is wrong",
                "variables get the addresses from 16 on, in the order of their first use, and a label is no variable",
            ),
            Self::Dest => (
                "the `dest` bits of a C-instruction are wrong",
                "the three bits stand for A, D and M, in that order",
            ),
            Self::Comp => (
                "the `comp` bits of a C-instruction are wrong",
                "after 111 comes the bit that chooses M in place of A, and then the six of the book's table",
            ),
            Self::Jump => (
                "the `jump` bits of a C-instruction are wrong",
                "the last three bits stand for less than, equal to and greater than 0, in that order",
            ),
        }
    }
}

fn word_of(line: &str) -> Option<u16> {
    u16::from_str_radix(line, 2).ok().filter(|_| line.len() == 16)
}

pub fn compare_binary(expected: &assembler::Program, actual: &Source) -> Result<(), Difference> {
    let (wanted, lines): (Vec<_>, Vec<_>) = (
        expected.words().iter().map(|word| format!("{word:016b}")).collect(),
        actual.text().trim_end().lines().map(str::trim).collect(),
    );
    let is_right = |index: &usize| wanted.get(*index).map(String::as_str) == lines.get(*index).copied();
    let length = wanted.len().max(lines.len());
    let Some(first) = (0..length).find(|index| !is_right(index)) else {
        return Ok(());
    };
    let details = match (expected.span(first.min(65535) as u16), lines.get(first)) {
        (Some(span), Some(line)) => {
            let reading = word_of(line).map_or("which is not 16 binary digits".into(), |word| {
                format!("which is `{}`", Instruction::decode(word))
            });
            let source = expected.source();
            let line = line.chars().take(40).collect::<String>();
            format!(
                "line {}, {}, is word {first}\nexpected  {}\nactual    {line}, {reading}",
                source.line_number(span),
                quote(source.slice(span)),
                wanted[first]
            )
        }
        _ => format!("it has {}, not {}", count(lines.len(), "line"), grouped(wanted.len())),
    };
    Err(Difference {
        share: (0..length).filter(is_right).count() as f64 / length as f64,
        fault: Fault::of(expected, first, lines.get(first).copied()),
        details,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_wrong_word_is_told_by_its_kind() {
        let source = Source::new("P.asm", "@7\n@KBD\n(L)\n@L\n@v\nD=M;JGT\n");
        let program = assembler::assemble(&source, Default::default(), &mut hack_source::Report::new()).unwrap();
        let fault = |text: String| {
            compare_binary(&program, &Source::new("", text))
                .err()
                .map(|it| it.fault)
        };
        for (address, bit, expected) in [
            (0, 0, Fault::Constant),
            (1, 0, Fault::Predefined),
            (2, 0, Fault::Label),
            (3, 0, Fault::Variable),
            (4, 0, Fault::Jump),
            (4, 3, Fault::Dest),
            (4, 12, Fault::Comp),
        ] {
            let mut words = program.words().to_vec();
            words[address] ^= 1 << bit;
            let lines = words.iter().map(|word| format!("{word:016b}\n"));
            assert_eq!(fault(lines.collect()), Some(expected));
        }
        assert_eq!(fault(program.to_binary() + "0"), Some(Fault::Length));
        assert_eq!(fault("111".into()), Some(Fault::Form));
        assert_eq!(fault(program.to_binary()), None);
    }
}
