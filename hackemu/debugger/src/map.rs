//! What each position of a machine is in Jack, in VM code and in assembly, as far as the program has them.

use std::collections::BTreeMap;
use std::ops::Range;

use assembler::Instruction;
use hack_machine::{Cpu, Vm};
use hack_source::Source;
use hack_source::files::{Files, has_extension};
use jackc::analysis::SubroutineNames;
use jackc::os::Role;
use rustc_hash::FxHashMap;
use serde::Serialize;
use vmtranslator::VmOrigin;
use vmtranslator::vm::{Command, Program, Segment};

use crate::command::Unit;
use crate::jack::Jack;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Language {
    Jack,
    Vm,
    Assembly,
    Script,
}

#[derive(Clone, Debug, Serialize)]
pub struct File {
    pub name: String,
    pub language: Language,
    pub text: String,
    /// In assembly, the line of each ROM address.
    pub instructions: Vec<usize>,
}

/// Lines `first` to `last` of a file. There are several where VM commands were fused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Line {
    pub file: usize,
    pub first: usize,
    pub last: usize,
}

/// One place in each language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Spot {
    pub jack: Option<Line>,
    pub vm: Option<Line>,
    pub assembly: Option<Line>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PositionInfo {
    pub(crate) spot: Spot,
    /// Empty in code that no VM command owns.
    pub(crate) commands: Range<usize>,
    /// The largest unit that begins here.
    pub(crate) begins: Unit,
    /// An index in [`Map::owners`].
    pub(crate) owner: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Map {
    pub(crate) files: Vec<File>,
    pub(crate) places: Vec<PositionInfo>,
    /// The VM functions, or without VM code the assembly's labels.
    pub(crate) owners: Vec<String>,
    pub(crate) statics: Vec<(String, u16)>,
    pub(crate) program: Program,
    pub(crate) names: FxHashMap<String, SubroutineNames>,
    /// The cells that the VM code names, if there are no frames to find them in.
    pub(crate) named_cells: Option<Vec<(Segment, u16)>>,
    /// For each VM command.
    spots: Vec<Spot>,
    commands: FxHashMap<(String, usize), usize>,
}

impl Map {
    pub(crate) fn of_vm(vm: &Vm, files: &dyn Files) -> Self {
        let mut map = Self::of_commands(vm.program().clone(), vm.static_addresses(), files);
        // A jump arrives after its label, so nothing could stop on one.
        let is_label = |at: usize| matches!(map.program.commands()[at], Command::Label(_));
        map.places = (0..map.spots.len())
            .map(|at| {
                if is_label(at) {
                    PositionInfo::default()
                } else {
                    map.place(at..at + 1)
                }
            })
            .collect();
        map.named_cells = vm.program().functions().is_empty().then(|| named_cells(vm.program()));
        map.find_beginnings();
        map
    }

    /// `vm_code` is what the assembly may have been translated from.
    pub(crate) fn of_cpu(cpu: &Cpu, vm_code: Option<Program>, files: &dyn Files) -> Self {
        let Some(assembly) = cpu.program() else {
            return Self::default();
        };
        let source = assembly.source();
        let addresses = 0..assembly.words().len();
        let line_of = |address: usize| assembly.span(address as u16).map_or(1, |span| source.line_number(span));
        let is_ours = cpu.debug_info().is_some();
        let cells = vm_code
            .as_ref()
            .filter(|program| !is_ours || program.functions().is_empty())
            .map(named_cells);
        let mut map = vm_code
            .filter(|_| is_ours)
            .and_then(|program| {
                let mut map = Self::of_commands(program.clone(), vmtranslator::static_addresses(&program), files);
                let place = |address| Some(map.place(map.commands_of(&cpu.origins(address as u16))?));
                map.places = addresses.clone().map(place).collect::<Option<_>>()?;
                Some(map)
            })
            .unwrap_or_else(|| Self::of_labels(assembly));
        map.named_cells = cells;
        let file = map.add(source, Language::Assembly);
        map.files[file].instructions = addresses.clone().map(line_of).collect();
        if has_extension(source.path(), "hack") {
            map.files[file].text = assembly
                .words()
                .iter()
                .map(|&word| format!("{}\n", Instruction::decode(word)))
                .collect();
            map.files[file].instructions = addresses.map(|address| address + 1).collect();
        }
        for (place, &line) in map.places.iter_mut().zip(&map.files[file].instructions) {
            place.spot.assembly = Some(Line {
                file,
                first: line,
                last: line,
            });
        }
        map.find_beginnings();
        map
    }

    /// In the output of another translator, only the labels that look like functions count.
    fn of_labels(assembly: &assembler::Program) -> Self {
        let has_functions = assembly
            .labels()
            .iter()
            .any(|(name, _)| name.to_lowercase().ends_with("sys.init"));
        let is_function = |name: &str| name.matches('.').count() == 1 && !name.contains(['$', '_']);
        let mut labels = vec![("(start)".to_owned(), 0)];
        labels.extend(
            assembly
                .labels()
                .iter()
                .filter(|(name, _)| !has_functions || is_function(name))
                .cloned(),
        );
        labels.sort_by_key(|&(_, address)| address);
        let owner = |address| labels.partition_point(|label| usize::from(label.1) <= address) - 1;
        Self {
            places: (0..assembly.words().len())
                .map(|at| PositionInfo {
                    owner: Some(owner(at)),
                    ..PositionInfo::default()
                })
                .collect(),
            owners: labels.iter().map(|(name, _)| name.clone()).collect(),
            statics: assembly.variables().to_vec(),
            ..Self::default()
        }
    }

    fn of_commands(program: Program, statics: Vec<((usize, u16), u16)>, files: &dyn Files) -> Self {
        let mut map = Self::default();
        let mut classes = Vec::new();
        for source in program.files() {
            let jack = Jack::behind(source, program.files(), files);
            let jack = jack.map(|jack| (map.add(&jack.source, Language::Jack), jack));
            classes.push((map.add(source, Language::Vm), jack));
        }
        for at in 0..program.commands().len() {
            let (source, span) = program.place(at);
            let (file, jack) = &classes[program.file_at(at)];
            let number = source.line_number(span);
            let line = |file, first| Line {
                file,
                first,
                last: first,
            };
            let jack = jack
                .as_ref()
                .and_then(|(file, jack)| Some(line(*file, *jack.lines.get(&number)?)));
            map.spots.push(Spot {
                jack,
                vm: Some(line(*file, number)),
                assembly: None,
            });
            map.commands.insert((source.file_name(), number), at);
        }
        for ((file, index), address) in BTreeMap::from_iter(statics) {
            let name = classes[file]
                .1
                .as_ref()
                .and_then(|(_, jack)| jack.names.statics.get(usize::from(index)));
            let name = name.cloned().unwrap_or_else(|| index.to_string());
            map.statics
                .push((format!("{}.{name}", program.files()[file].stem()), address));
        }
        let subroutines = classes
            .into_iter()
            .filter_map(|class| class.1)
            .flat_map(|(_, jack)| jack.names.subroutines);
        map.names = subroutines.map(|names| (names.name.clone(), names)).collect();
        map.owners = program
            .functions()
            .iter()
            .map(|function| function.name.clone())
            .collect();
        Self { program, ..map }
    }

    pub(crate) fn add(&mut self, source: &Source, language: Language) -> usize {
        let name = source.file_name();
        self.files.push(File {
            name,
            language,
            text: source.text().to_owned(),
            instructions: Vec::new(),
        });
        self.files.len() - 1
    }

    /// `None` if the VM code has changed since the comments were written.
    pub(crate) fn commands_of(&self, origins: &[VmOrigin]) -> Option<Range<usize>> {
        let command = |origin: &VmOrigin| {
            let at = *self.commands.get(&(origin.file.clone(), origin.line))?;
            // The built-in `Sys.wait` may have been set to another clock.
            let is_clock = self.program.role(at) == Some(Role::Ticks);
            (is_clock || self.program.named(at).to_string() == origin.command).then_some(at)
        };
        let (Some(first), Some(last)) = (origins.first(), origins.last()) else {
            return Some(0..0);
        };
        let first = command(first)?;
        let last = command(last)?;
        // The optimiser may set commands side by side that were far apart.
        Some(if last + 1 == first + origins.len() {
            first..last + 1
        } else {
            last..last + 1
        })
    }

    pub(crate) fn place(&self, commands: Range<usize>) -> PositionInfo {
        if commands.is_empty() {
            return PositionInfo::default();
        }
        let mut spot = self.spots[commands.end - 1];
        if let (Some(lines), Some(first)) = (&mut spot.vm, self.spots[commands.start].vm) {
            lines.first = if first.file == lines.file {
                first.first
            } else {
                lines.first
            };
        }
        let owner = self
            .program
            .function_at(commands.end - 1)
            .map(|function| function.index());
        PositionInfo {
            spot,
            commands,
            begins: Unit::Instruction,
            owner,
        }
    }

    fn find_beginnings(&mut self) {
        let mut before = PositionInfo::default();
        for place in self.places.iter_mut().filter(|place| !place.commands.is_empty()) {
            if place.commands != before.commands {
                // Where there is no Jack, a VM command is a line.
                let is_new =
                    place.spot.jack.is_none() || (place.spot.jack, place.owner) != (before.spot.jack, before.owner);
                place.begins = if is_new { Unit::Line } else { Unit::Command };
            }
            before = place.clone();
        }
    }

    /// The first line with code from `line` on, and the positions at which its code begins.
    pub(crate) fn line_with_code(&self, name: &str, line: usize) -> Option<(usize, Vec<usize>)> {
        let file = self.files.iter().position(|file| file.name == name)?;
        let lines = |place: &PositionInfo| {
            let (lines, unit) = match self.files[file].language {
                Language::Jack => (place.spot.jack, Unit::Line),
                Language::Vm => (place.spot.vm, Unit::Command),
                Language::Assembly | Language::Script => (place.spot.assembly, Unit::Instruction),
            };
            lines.filter(|lines| lines.file == file && lines.last >= line && place.begins >= unit)
        };
        // The end of a loop belongs to its first line too, but comes later among the commands.
        let rank = |place: &PositionInfo| Some((lines(place)?.first.max(line), place.commands.start));
        let first = self.places.iter().filter_map(rank).min()?;
        Some((
            first.0,
            (0..self.places.len())
                .filter(|&at| rank(&self.places[at]) == Some(first))
                .collect(),
        ))
    }
}

fn named_cells(program: &Program) -> Vec<(Segment, u16)> {
    let cell = |command: &Command| match *command {
        Command::Push(segment, index) | Command::Pop(segment, index) => Some((segment, index)),
        _ => None,
    };
    let mut cells: Vec<_> = program.commands().iter().filter_map(cell).collect();
    cells.retain(|(segment, _)| !matches!(segment, Segment::Constant | Segment::Static));
    cells.sort_by_key(|&(segment, index)| (segment as u8, index));
    cells.dedup();
    cells
}
