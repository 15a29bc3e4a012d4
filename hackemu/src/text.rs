//! Reads the text on the screen. The font is learnt by having an OS print each character, so any OS's will do.

use hack_machine::idle::run_until_idle;
use hack_machine::{Machine, Vm, codes};
use hack_source::{Failed, Report, Source};
use rustc_hash::FxHashMap;
use vmtranslator::vm::link;

use crate::{Ram, screen};

const ROWS: usize = 23;
const COLUMNS: usize = 64;
const CELL_HEIGHT: usize = 11;
/// Far more than any OS takes to start and print a hundred characters.
const STEPS: u64 = 200_000_000;

type Cell = [u8; CELL_HEIGHT];

pub struct Font {
    characters: FxHashMap<Cell, char>,
    /// The official OS starts its first row one pixel down; others start at the top.
    top: usize,
}

impl Font {
    /// The font of the OS classes among a program's `sources`, with the others as `options` link them.
    pub fn of(sources: &[Source], options: &vmtranslator::Options, report: &mut Report) -> Result<Self, Failed> {
        // Each character goes to the start of a row or beside another, with a blank row between.
        let characters = || {
            (0..)
                .zip('!'..='~')
                .map(|(index, character)| (2 * (index / 32), index % 32, character))
        };
        let print = |(row, column, character): (usize, usize, char)| {
            format!(
                "push constant {row}\npush constant {column}\ncall Output.moveCursor 2\npop temp 0\npush constant {}\ncall Output.printChar 1\npop temp 0\n",
                character as u8
            )
        };
        let main = format!(
            "function Main.main 0\n{}label DONE\ngoto DONE\n",
            characters().map(print).collect::<String>()
        );
        let is_os = |source: &&Source| jackc::os::CLASSES.contains(&source.stem().as_str());
        let own_classes: Vec<_> = sources.iter().filter(is_os).cloned().collect();
        let learn = |classes: &[Source]| {
            let mut vm = Vm::new(options.dialect);
            vm.load(
                link(
                    &[classes, &[Source::new("Main.vm", &*main)]].concat(),
                    options,
                    &mut Report::new(),
                )
                .ok()?,
            );
            vm.bootstrap();
            run_until_idle(&mut vm, STEPS).ok()?;
            let top = usize::from((0..32).any(|column| cell(vm.ram(), 0, 1, column)[0] != 0));
            let known: FxHashMap<_, _> = characters()
                .map(|(row, column, character)| (cell(vm.ram(), top, row, column), character))
                .collect();
            (known.len() > 1).then_some(Self { characters: known, top })
        };
        // A program's own `Sys` may never call `Main.main`, or may call classes that are not here.
        let without_sys: Vec<_> = own_classes
            .iter()
            .filter(|class| class.stem() != "Sys")
            .cloned()
            .collect();
        learn(&own_classes).or_else(|| learn(&without_sys)).ok_or_else(|| {
            report.fail(
                codes::NO_FONT.error(
                    "the text on the screen cannot be read, since the OS printed no characters when it was tried",
                ),
            )
        })
    }

    /// A line for each row, without the blanks at their ends or after the last. What is no character is `�`.
    pub fn read(&self, ram: &Ram) -> String {
        let character = |cell: Cell| {
            if cell == Cell::default() {
                ' '
            } else {
                self.characters
                    .get(&cell)
                    .copied()
                    .unwrap_or(char::REPLACEMENT_CHARACTER)
            }
        };
        let line = |row| {
            (0..COLUMNS)
                .map(|column| character(cell(ram, self.top, row, column)))
                .collect::<String>()
                .trim_end()
                .to_owned()
                + "\n"
        };
        let text: String = (0..ROWS).map(line).collect();
        text.trim_end().lines().map(|line| format!("{line}\n")).collect()
    }
}

fn cell(ram: &Ram, top: usize, row: usize, column: usize) -> Cell {
    std::array::from_fn(|line| {
        screen::words(ram)[(top + row * CELL_HEIGHT + line) * COLUMNS / 2 + column / 2].to_le_bytes()[column % 2]
    })
}
