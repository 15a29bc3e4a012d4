//! What the translator hands on about its code, and what the comments store of it.

use hack_source::{Report, Source};
use vmtranslator::{DebugInfo, Level, Options, Translation, translate};

const LEVELS: [Level; 4] = [Level::O0, Level::O1, Level::O2, Level::Os];
const MAIN: &str = "class Main {
    field int count;
    method int get() { return count; }
    function void main() {
        var Array cells;
        var Main main;
        let cells = Keyboard.keyPressed(); let main = cells;
        let cells[2] = main.get() * cells[1];
        do Memory.poke(cells, 5);
        return;
    }
}";

fn translated(level: Level) -> Translation {
    let mut jack_options = jackc::Options::default();
    jack_options.source_map = true;
    let vm_code = jackc::compile(&[Source::new("Main.jack", MAIN)], &jack_options, &mut Report::new());
    let mut options = Options::default();
    options.level = Some(level);
    options.allow_oversize = true;
    translate(&vm_code.unwrap(), &options, &mut Report::new()).unwrap()
}

fn assembled(text: &str) -> assembler::Program {
    assembler::assemble(&Source::new("Main.asm", text), Default::default(), &mut Report::new()).unwrap()
}

#[test]
fn the_comments_store_all_of_it_whatever_is_written_above_them() {
    for level in LEVELS {
        let translation = translated(level);
        for preface in ["", "// Handed in by team 4\n\n/* A\nlicence */\n"] {
            let program = assembled(&format!("{preface}{}", translation.assembly()));
            let read = DebugInfo::read(&program).unwrap();
            assert_eq!(read.level(), level);
            assert!(read == translation.debug_info(), "{level}");
            assert!(read.guarded().contains(&true));
            for address in (0..program.words().len() as u16).step_by(7) {
                let line = program.source().line_number(program.span(address).unwrap());
                assert_eq!(read.origins(address), vmtranslator::origins(program.source(), line));
            }
        }
    }
}

#[test]
fn code_of_ones_own_is_not_made_ours_by_what_follows_it() {
    let ours = translated(Level::O2).assembly();
    for text in [format!("@0\nM=1\n{ours}"), format!("/*\n{ours}*/\n@0\n")] {
        assert!(DebugInfo::read(&assembled(&text)).is_none());
    }
}

#[test]
fn each_store_into_the_heap_has_one_guard_unless_it_is_pokes() {
    for level in [Level::O0, Level::O1] {
        let info = translated(level).debug_info();
        let guarded = (0..).zip(info.guarded()).filter(|(_, is_guarded)| **is_guarded);
        let origins = Vec::from_iter(guarded.filter_map(|(address, _)| info.origins(address).pop()));
        let pops_at = |file: &str, line: usize| {
            let pops = origins.iter().filter(|origin| origin.command.starts_with("pop th"));
            pops.filter(|origin| origin.jack == Some((file.into(), line))).count()
        };
        let memory = jackc::os::jack("Memory").unwrap();
        let line_of = |code: &str| 1 + memory.text().lines().position(|line| line.contains(code)).unwrap();
        assert_eq!(pops_at("Main.jack", 8), 1);
        assert_eq!(pops_at("Memory.jack", line_of("let address[0] = value")), 0);
        assert_eq!(pops_at("Memory.jack", line_of("[1] = ")), 1);
    }
}

#[test]
fn a_copy_of_the_built_in_os_is_not_taken_for_it() {
    let ours = jackc::os::vm_code("Math").unwrap();
    let copy = Source::new(ours.path(), ours.text());
    for (math, is_built_in) in [(ours, true), (copy, false)] {
        let program = vmtranslator::vm::link(&[math], &Options::default(), &mut Report::new()).unwrap();
        let start = program
            .function(program.function_named("Math.multiply").unwrap())
            .commands
            .start;
        assert_eq!(program.role(start), is_built_in.then_some(jackc::os::Role::Product));
    }
}
