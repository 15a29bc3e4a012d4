//! The tools that students write, with the samples from which it is learnt how one wants to be called.

use assembler::Dialect;
use hack_source::{Report, Source};

use crate::job::{Kind, Sample};

pub const ASSEMBLER: Kind = Kind {
    input: "asm",
    output: "hack",
    lone: &[Sample {
        files: &[("", "@12345\nD=A\n@0\nM=D\n")],
        marks: &["0011000000111001"],
        only_for: &[],
    }],
    several: &[],
    is_program: is_machine_code,
    is_output_of: None,
};

/// The second sample of each has a static, since many tools name those after the path, which must then be a bare name.
pub const TRANSLATOR: Kind = Kind {
    input: "vm",
    output: "asm",
    lone: &[
        Sample {
            files: &[("", "push constant 12345\npush constant 8\nadd\n")],
            ..LONE
        },
        Sample {
            files: &[("", "push constant 12345\npop static 0\npush static 0\n")],
            ..LONE
        },
        Sample {
            files: &[("", "label AGAIN\npush constant 12345\nif-goto AGAIN\n")],
            only_for: &["label"],
            ..LONE
        },
    ],
    several: &[
        Sample {
            files: &[("Main", MAIN), ("Sys", SYS)],
            ..SEVERAL
        },
        Sample {
            files: &[("Main", MAIN_WITH_A_STATIC), ("Sys", SYS)],
            ..SEVERAL
        },
    ],
    is_program: is_assembly,
    is_output_of: None,
};

pub const COMPILER: Kind = Kind {
    input: "jack",
    output: "vm",
    lone: &[Sample {
        files: &[("", SAMPLE_CLASS)],
        ..LONE
    }],
    several: &[Sample {
        files: &[("Main", MAIN_CLASS), ("Sample", SAMPLE_CLASS)],
        ..SEVERAL
    }],
    is_program: |text| text.lines().any(|line| class_of(line).is_some()),
    is_output_of: Some(|text, class| text.lines().any(|line| class_of(line) == Some(class))),
};

/// It may write a list of tokens too, which is not judged.
pub const ANALYZER: Kind = Kind {
    output: "xml",
    is_program: |text| text.contains("<class>"),
    is_output_of: Some(is_tree_of),
    ..COMPILER
};

const SAMPLE_CLASS: &str = "class Sample {\n    function int get() {\n        return 12345;\n    }\n}\n";
const MAIN_CLASS: &str = "class Main {\n    function int main() {\n        return 23456;\n    }\n}\n";

const LONE: Sample = Sample {
    files: &[],
    marks: &["12345"],
    only_for: &[],
};
const SEVERAL: Sample = Sample {
    marks: &["12345", "23456"],
    ..LONE
};

const MAIN: &str = "function Main.main 0\npush constant 23456\nreturn\n";
const MAIN_WITH_A_STATIC: &str = "function Main.main 0\npush constant 23456\npop static 0\npush static 0\nreturn\n";
const SYS: &str = "function Sys.init 0\npush constant 12345\ncall Main.main 1\nlabel END\ngoto END\n";

fn is_machine_code(text: &str) -> bool {
    let is_word = |line: &str| line.len() == 16 && line.bytes().all(|digit| matches!(digit, b'0' | b'1'));
    !text.trim().is_empty() && text.split_whitespace().all(is_word)
}

/// In any dialect.
fn is_assembly(text: &str) -> bool {
    let options = assembler::Options::new(Dialect::Huji, true);
    let program = assembler::assemble(&Source::new("", text), options, &mut Report::new());
    text.contains('@') && program.is_ok_and(|program| !program.words().is_empty())
}

/// The class that a line of VM code begins a function of.
pub fn class_of(line: &str) -> Option<&str> {
    let mut words = line.split_whitespace();
    words.next().filter(|word| *word == "function")?;
    words.next()?.split('.').next()
}

fn is_tree_of(xml: &str, class: &str) -> bool {
    let name = xml
        .split_once("<class>")
        .and_then(|(_, inside)| inside.split_once("<identifier>"));
    name.is_some_and(|(_, rest)| rest.split('<').next().is_some_and(|name| name.trim() == class))
}
