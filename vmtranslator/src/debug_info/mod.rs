//! What the translator knows of its code, for whoever runs it.

mod builder;
pub(crate) mod comments;
mod guards;

use std::ops::Range;

use assembler::Instruction;
use rustc_hash::FxHashMap;

use self::builder::Builder;
use self::comments::Comment;
use crate::vm::{Command, Program, Segment};
use crate::{Level, VmOrigin};

#[derive(Clone, Debug, PartialEq)]
pub struct DebugInfo {
    level: Level,
    /// The names of files and the texts of commands, each once.
    words: Vec<String>,
    origins: Vec<Origin>,
    /// In the order of the ROM.
    stretches: Vec<Stretch>,
    guarded: Vec<bool>,
}

/// Instructions in a row that were made for the same VM commands, or for none.
#[derive(Clone, Debug, PartialEq)]
struct Stretch {
    start: usize,
    origins: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Origin {
    file: WordId,
    line: usize,
    command: WordId,
    jack: Option<(WordId, usize)>,
    effect: Effect,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct WordId(u32);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Effect {
    Call,
    /// Through `this` or `that`, and meant for the heap or the screen.
    HeapStore,
    Other,
}

impl DebugInfo {
    /// From the comments of assembly that this translator wrote.
    pub fn read(assembly: &assembler::Program) -> Option<Self> {
        let (level, mut offset) = comments::header(assembly.source())?;
        let mut builder = Builder::new(level);
        let mut address = 0;
        let mut follows_origin = false;
        for line in assembly.source().text()[offset..].split('\n') {
            let text = line.strip_prefix("// ");
            let comment = text.and_then(Comment::parse);
            if text.is_some() && !(follows_origin && comment.is_some()) {
                while assembly.span(address).is_some_and(|span| span.range().start < offset) {
                    address += 1;
                }
                builder.begin_stretch(address.into());
            }
            if let Some(comment) = comment {
                let mut words = comment.command.split(' ');
                match (words.next(), words.next()) {
                    (Some("function"), Some(name)) => builder.add_function(comment, name),
                    (Some("call"), _) => builder.add(comment, Effect::Call),
                    (Some("pop"), Some("this" | "that")) => builder.add_store(comment),
                    _ => builder.add(comment, Effect::Other),
                }
            }
            follows_origin = comment.is_some();
            offset += line.len() + 1;
        }
        let rom = Vec::from_iter(assembly.words().iter().map(|&word| Instruction::decode(word)));
        Some(builder.finish(&rom))
    }

    /// From each stretch's first address and VM commands.
    pub(crate) fn of(
        program: &Program,
        level: Level,
        stretches: impl IntoIterator<Item = (usize, Range<usize>)>,
        rom: &[Instruction],
    ) -> Self {
        let files = Vec::from_iter(
            program
                .files()
                .iter()
                .map(|file| hack_source::printable(&file.file_name())),
        );
        let mut texts = FxHashMap::default();
        for (at, command) in program.commands().iter().enumerate() {
            texts.entry(command).or_insert_with(|| program.named(at).to_string());
        }
        let mut builder = Builder::new(level);
        for (start, commands) in stretches {
            builder.begin_stretch(start);
            for at in commands {
                let (source, span) = program.place(at);
                let comment = Comment {
                    file: &files[program.file_at(at)],
                    line: source.line_number(span),
                    command: &texts[&program.commands()[at]],
                    jack: program.jack_place(at),
                };
                match program.commands()[at] {
                    Command::Function(id, _) => builder.add_function(comment, &program.function(id).name),
                    Command::Call(..) => builder.add(comment, Effect::Call),
                    Command::Pop(Segment::This | Segment::That, _) => builder.add_store(comment),
                    _ => builder.add(comment, Effect::Other),
                }
            }
        }
        builder.finish(rom)
    }

    pub fn level(&self) -> Level {
        self.level
    }

    /// The VM commands behind an instruction: several if they were fused, and none in code that the translator added.
    pub fn origins(&self, address: u16) -> Vec<VmOrigin> {
        self.origins_at(address)
            .iter()
            .map(|origin| self.spelt(origin))
            .collect()
    }

    /// The call that returns to an address.
    pub fn call_before(&self, return_address: u16) -> Option<VmOrigin> {
        let last = self.origins_at(return_address.checked_sub(1)?).last()?;
        (last.effect == Effect::Call).then(|| self.spelt(last))
    }

    /// For each word of the ROM, whether it should never reach below the heap.
    pub fn guarded(&self) -> &[bool] {
        &self.guarded
    }

    fn origins_at(&self, address: u16) -> &[Origin] {
        let address = usize::from(address);
        let begun = self.stretches.partition_point(|stretch| stretch.start <= address);
        let stretch = self.stretches[..begun].last().filter(|_| address < self.guarded.len());
        stretch.map_or(&[], |stretch| &self.origins[stretch.origins.clone()])
    }

    fn spelt(&self, origin: &Origin) -> VmOrigin {
        let word = |WordId(index)| self.words[index as usize].clone();
        VmOrigin {
            file: word(origin.file),
            line: origin.line,
            command: word(origin.command),
            jack: origin.jack.map(|(file, line)| (word(file), line)),
        }
    }
}
