//! Where the segments lie in RAM, and the check that every index fits its segment.

use assembler::Dialect;
use assembler::memory::{ARG, KBD, LCL, STACK, STATIC, TEMP, THAT, THIS};
use hack_source::{Report, Severity};
use rustc_hash::FxHashMap;

use crate::codes;
use crate::vm::{Command, Program, Segment};

const MAX_STATICS: usize = (STACK - STATIC) as usize;

/// What a `push` or a `pop` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Constant(i16),
    Cell(Cell),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cell {
    Fixed(u16),
    /// `index` words past the address that the cell `base` holds.
    Based {
        base: u16,
        index: u16,
    },
}

/// Statics get their addresses in the order of first use, as the assembler would give them, at every level.
pub(crate) struct Layout {
    statics: FxHashMap<(usize, u16), u16>,
}

impl Layout {
    pub(crate) fn new(program: &Program, dialect: Dialect, report: &mut Report) -> Self {
        let mut statics = FxHashMap::default();
        let mut first_without_room = None;
        for (at, &command) in program.commands().iter().enumerate() {
            let (Command::Push(segment, index) | Command::Pop(segment, index)) = command else {
                continue;
            };
            let last = match (segment, dialect) {
                (Segment::Static, _) => {
                    let next = STATIC.saturating_add(statics.len() as u16);
                    statics.entry((program.file_at(at), index)).or_insert(next);
                    first_without_room = first_without_room.or((statics.len() > MAX_STATICS).then_some(at));
                    continue;
                }
                (Segment::Constant, _) => continue,
                (Segment::Temp, Dialect::Huji) => KBD - TEMP,
                (Segment::Pointer, Dialect::Huji) => KBD - THIS,
                (Segment::Temp, _) => 7,
                (Segment::Pointer, _) => 1,
                _ => continue,
            };
            if index > last {
                let (source, span) = program.place(at);
                report.add_with(Severity::Error, || {
                    let name = segment.keyword();
                    codes::INDEX_OUT_OF_RANGE
                        .error(format!(
                            "`{name} {index}` is out of range: `{name}` has the indexes 0 to {last}"
                        ))
                        .at(source, span)
                });
            }
        }
        if let Some(at) = first_without_room {
            let (source, span) = program.place(at);
            let message = format!(
                "the program has {} statics, but RAM has room for {MAX_STATICS}",
                statics.len()
            );
            report.add(
                codes::TOO_MANY_STATICS
                    .error(message)
                    .labelled(source, span, "the first that does not fit")
                    .help("keep tables in an array"),
            );
        }
        Self { statics }
    }

    pub(crate) fn static_count(&self) -> u16 {
        self.statics.len() as u16
    }

    /// What the `push` or `pop` at `at` names.
    pub(crate) fn operand(&self, program: &Program, at: usize) -> Option<Operand> {
        let (Command::Push(segment, index) | Command::Pop(segment, index)) = *program.commands().get(at)? else {
            return None;
        };
        Some(Operand::Cell(match segment {
            Segment::Constant => return Some(Operand::Constant(index as i16)),
            Segment::Local => Cell::Based { base: LCL, index },
            Segment::Argument => Cell::Based { base: ARG, index },
            Segment::This => Cell::Based { base: THIS, index },
            Segment::That => Cell::Based { base: THAT, index },
            Segment::Pointer => Cell::Fixed(THIS + index),
            Segment::Temp => Cell::Fixed(TEMP + index),
            Segment::Static => Cell::Fixed(self.statics[&(program.file_at(at), index)]),
        }))
    }
}

/// Where a translation keeps each static, by the index of its file and its own.
pub fn static_addresses(program: &Program) -> Vec<((usize, u16), u16)> {
    Layout::new(program, Dialect::Huji, &mut Report::new())
        .statics
        .into_iter()
        .collect()
}
