//! The state of a machine, with the names that the program gives it.

use std::ops::Range;

use assembler::memory::{ARG, LCL, SP, STACK, TEMP, THAT, THIS};
use hack_machine::Ram;
use hack_source::Diagnostic;
use serde::{Serialize, Serializer};
use vmtranslator::vm::{Command, Function, Segment};

use crate::command::Activity;
use crate::command::Unit;
use crate::debuggee::Debuggee;
use crate::map::{Line, Map, PositionInfo, Spot};

/// More words than this in one segment mean that its pointers are not to be trusted.
const LONGEST_SEGMENT: usize = 256;

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct View {
    pub activity: Activity,
    /// Why the machine stopped, if not simply as asked.
    pub message: Option<String>,
    /// The fault or the call of `Sys.error` that it stopped at.
    #[serde(skip)]
    pub error: Option<Diagnostic>,
    /// What a step is called.
    pub step: &'static str,
    pub time: u64,
    /// The first and the last time that can be gone to.
    pub history: (u64, u64),
    pub spot: Spot,
    /// The line of the `.cmp` file that a script did not match.
    pub failing_row: Option<Line>,
    /// Which of its cells differ, counted from 0.
    pub failing_cells: Vec<usize>,
    /// What was doubtful about the run so far.
    #[serde(serialize_with = "as_text")]
    pub warnings: Vec<Diagnostic>,
    pub registers: Vec<Variable>,
    /// The innermost first. `None` if the program keeps no frames that can be read.
    pub frames: Option<Vec<Frame>>,
    pub statics: Vec<Variable>,
    /// For VM code without functions, and for another translator's.
    pub segments: Option<Segments>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Variable {
    pub name: String,
    /// `None` for a register of the CPU.
    pub address: Option<u16>,
    pub value: i16,
}

#[derive(Clone, Debug, Serialize)]
pub struct Frame {
    pub function: String,
    pub spot: Spot,
    pub arguments: Vec<Variable>,
    pub locals: Vec<Variable>,
    pub fields: Vec<Variable>,
    /// The bottom first.
    pub operands: Vec<Variable>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Segments {
    /// The bottom first.
    pub stack: Vec<Variable>,
    /// Those that the VM code names, statics apart.
    pub cells: Vec<Variable>,
}

fn as_text<S: Serializer>(warnings: &[Diagnostic], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(warnings.iter().map(ToString::to_string))
}

fn variable(ram: &Ram, name: &str, address: u16) -> Option<Variable> {
    Some(Variable {
        name: name.into(),
        address: Some(address),
        value: *ram.get(usize::from(address))? as i16,
    })
}

pub(crate) fn registers(machine: &impl Debuggee) -> Vec<Variable> {
    let own = machine.registers().into_iter();
    let pointers = [("SP", SP), ("LCL", LCL), ("ARG", ARG), ("THIS", THIS), ("THAT", THAT)];
    own.map(|(name, value)| Variable {
        name: name.into(),
        address: None,
        value: value as i16,
    })
    .chain(
        pointers
            .into_iter()
            .filter_map(|(name, address)| variable(machine.ram(), name, address)),
    )
    .collect()
}

pub(crate) fn statics(machine: &impl Debuggee, map: &Map) -> Vec<Variable> {
    map.statics
        .iter()
        .filter_map(|(name, address)| variable(machine.ram(), name, *address))
        .collect()
}

pub(crate) fn segments(machine: &impl Debuggee, map: &Map) -> Option<Segments> {
    let ram = machine.ram();
    let cell = |&(segment, index): &(Segment, u16)| {
        let pointed = |pointer: u16| Some(ram[usize::from(pointer)]).filter(|&base| base != 0);
        let base = match segment {
            Segment::Local => pointed(LCL)?,
            Segment::Argument => pointed(ARG)?,
            Segment::This => pointed(THIS)?,
            Segment::That => pointed(THAT)?,
            Segment::Pointer => THIS,
            Segment::Temp => TEMP,
            Segment::Constant | Segment::Static => return None,
        };
        variable(ram, &format!("{} {index}", segment.keyword()), base.checked_add(index)?)
    };
    let operand = |address: u16| variable(ram, &format!("stack {}", address - STACK), address);
    Some(Segments {
        cells: map
            .named_cells
            .as_ref()?
            .iter()
            .take(LONGEST_SEGMENT)
            .filter_map(cell)
            .collect(),
        stack: (STACK..ram[usize::from(SP)])
            .take(LONGEST_SEGMENT)
            .filter_map(operand)
            .collect(),
    })
}

pub(crate) fn frames(machine: &impl Debuggee, map: &Map) -> Option<Vec<Frame>> {
    if !machine.has_frames() || map.program.commands().is_empty() {
        return None;
    }
    let ram = machine.ram();
    let cell = |address: u16| ram.get(usize::from(address)).copied().unwrap_or(0);
    let here = map.places.get(machine.position()).cloned().unwrap_or_default();
    let callers = machine
        .callers()
        .into_iter()
        .map_while(|origin| Some(map.place(map.commands_of(&[origin])?)));
    let mut pointers = Pointers {
        top: cell(SP),
        local: cell(LCL),
        argument: cell(ARG),
        this: cell(THIS),
    };
    let are_pointers_sound = !is_between_frames(map, &here);
    let frame = |place: PositionInfo| {
        let frame = if are_pointers_sound {
            pointers.frame(ram, map, &place)
        } else {
            Frame::without_variables(map, &place)
        };
        let saved = |pointer: u16| cell(pointers.local.wrapping_sub(5 - pointer));
        pointers = Pointers {
            top: pointers.argument,
            local: saved(LCL),
            argument: saved(ARG),
            this: saved(THIS),
        };
        frame
    };
    Some(std::iter::once(here).chain(callers).map(frame).collect())
}

/// The instructions of a call or a return move the pointers one by one, so meanwhile those are of two frames.
fn is_between_frames(map: &Map, place: &PositionInfo) -> bool {
    match map.program.commands()[place.commands.clone()].last() {
        Some(Command::Call(..) | Command::Return) => place.begins == Unit::Instruction,
        Some(_) => false,
        // At -O1 they are in shared routines.
        None => true,
    }
}

impl Frame {
    fn without_variables(map: &Map, place: &PositionInfo) -> Self {
        let function = match place.owner {
            Some(owner) => &map.program.functions()[owner].name,
            None if place.commands.is_empty() => "(code that the translator added)",
            None => "(no function)",
        };
        Self {
            function: function.to_owned(),
            spot: place.spot,
            arguments: Vec::new(),
            locals: Vec::new(),
            fields: Vec::new(),
            operands: Vec::new(),
        }
    }
}

struct Pointers {
    top: u16,
    local: u16,
    argument: u16,
    this: u16,
}

impl Pointers {
    fn frame(&self, ram: &Ram, map: &Map, place: &PositionInfo) -> Frame {
        let segment = |names: &[String], keyword: &str, cells: Range<u16>| {
            let name = |index: usize| {
                names
                    .get(index)
                    .cloned()
                    .unwrap_or_else(|| format!("{keyword} {index}"))
            };
            let cells = cells.take(LONGEST_SEGMENT).enumerate();
            cells
                .filter_map(|(index, address)| variable(ram, &name(index), address))
                .collect::<Vec<_>>()
        };
        let function = place.owner.map(|owner| &map.program.functions()[owner]);
        let names = function
            .and_then(|function| map.names.get(&function.name))
            .cloned()
            .unwrap_or_default();
        let locals_end = function
            .map_or(STACK, |function| self.local.saturating_add(function.locals))
            .max(STACK);
        let within = |cells: Range<u16>| {
            if function.is_some() && cells.start >= STACK {
                cells
            } else {
                0..0
            }
        };
        let object = function.and_then(|function| self.object(ram, map, function, place));
        let fields = object.map_or(0..0, |object| object..object.saturating_add(names.fields.len() as u16));
        Frame {
            arguments: segment(
                &names.arguments,
                "argument",
                within(self.argument..self.local.saturating_sub(5)),
            ),
            locals: segment(&names.locals, "local", within(self.local..locals_end.min(self.top))),
            fields: segment(&names.fields, "this", within(fields)),
            operands: segment(&[], "stack", locals_end..self.top),
            ..Frame::without_variables(map, place)
        }
    }

    /// THIS is still the caller's until a subroutine has set it. Before that a method's object is its first argument,
    /// and a constructor has none.
    fn object(&self, ram: &Ram, map: &Map, function: &Function, place: &PositionInfo) -> Option<u16> {
        let commands = map.program.commands();
        let sets_this = |&at: &usize| commands[at] == Command::Pop(Segment::Pointer, 0);
        let setting = function.commands.clone().find(sets_this)?;
        match commands[setting - 1] {
            _ if place.commands.start > setting => Some(self.this),
            Command::Push(Segment::Argument, 0) => ram.get(usize::from(self.argument)).copied(),
            _ => None,
        }
    }
}
