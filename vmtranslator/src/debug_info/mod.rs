//! What the translator knows of its code, for whoever runs it.

pub(crate) mod comments;
mod guards;

use std::ops::Range;

use assembler::Instruction;
use rustc_hash::FxHashMap;

use self::comments::Comment;
use crate::vm::{Command, Program, Segment, may_reach_anywhere};
use crate::{Level, VmOrigin};

#[derive(Clone, Debug, PartialEq)]
pub struct DebugInfo {
    level: Level,
    /// The names of files and the texts of commands, each once.
    words: Vec<String>,
    origins: Vec<Origin>,
    /// In the order of the ROM. None is empty.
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
        let mut function = "";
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
                let effect = match (words.next(), words.next()) {
                    (Some("call"), _) => Effect::Call,
                    (Some("pop"), Some("this" | "that")) if !may_reach_anywhere(function) => Effect::HeapStore,
                    (Some("function"), Some(name)) => {
                        function = name;
                        Effect::Other
                    }
                    _ => Effect::Other,
                };
                builder.add(comment, effect);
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
                let function = || program.function_at(at).map_or("", |id| &program.function(id).name);
                let effect = match program.commands()[at] {
                    Command::Call(..) => Effect::Call,
                    Command::Pop(Segment::This | Segment::That, _) if !may_reach_anywhere(function()) => {
                        Effect::HeapStore
                    }
                    _ => Effect::Other,
                };
                builder.add(comment, effect);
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

struct Builder<'a> {
    info: DebugInfo,
    known: FxHashMap<&'a str, WordId>,
}

impl<'a> Builder<'a> {
    fn new(level: Level) -> Self {
        let info = DebugInfo {
            level,
            words: Vec::new(),
            origins: Vec::new(),
            stretches: Vec::new(),
            guarded: Vec::new(),
        };
        let known = FxHashMap::default();
        Self { info, known }
    }

    fn begin_stretch(&mut self, start: usize) {
        let next = self.info.origins.len();
        self.info.stretches.pop_if(|before| before.start == start);
        self.info.stretches.push(Stretch {
            start,
            origins: next..next,
        });
    }

    fn add(&mut self, comment: Comment<'a>, effect: Effect) {
        let origin = Origin {
            file: self.word(comment.file),
            line: comment.line,
            command: self.word(comment.command),
            jack: comment.jack.map(|(file, line)| (self.word(file), line)),
            effect,
        };
        self.info.origins.push(origin);
        self.info.stretches.last_mut().expect("one has been begun").origins.end += 1;
    }

    fn word(&mut self, text: &'a str) -> WordId {
        *self.known.entry(text).or_insert_with(|| {
            self.info.words.push(text.to_owned());
            WordId(self.info.words.len() as u32 - 1)
        })
    }

    fn finish(self, rom: &[Instruction]) -> DebugInfo {
        let mut info = self.info;
        let ends = info.stretches.iter().skip(1).map(|next| next.start).chain([rom.len()]);
        let stores = info.stretches.iter().zip(ends).filter_map(|(stretch, end)| {
            let last = info.origins[stretch.origins.clone()].last()?;
            (last.effect == Effect::HeapStore).then_some(stretch.start..end)
        });
        info.guarded = guards::find(rom, info.level, stores);
        info
    }
}
