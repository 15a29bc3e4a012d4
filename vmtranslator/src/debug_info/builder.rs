//! Puts debug information together, from a translation or from its comments alike.

use assembler::Instruction;
use rustc_hash::FxHashMap;

use super::comments::Comment;
use super::{DebugInfo, Effect, Origin, Stretch, WordId, guards};
use crate::Level;
use crate::vm::may_reach_anywhere;

pub(super) struct Builder<'a> {
    info: DebugInfo,
    known: FxHashMap<&'a str, WordId>,
    /// What a store through `this` or `that` is in the latest function.
    store: Effect,
}

impl<'a> Builder<'a> {
    pub(super) fn new(level: Level) -> Self {
        let info = DebugInfo {
            level,
            words: Vec::new(),
            origins: Vec::new(),
            stretches: Vec::new(),
            guarded: Vec::new(),
        };
        let known = FxHashMap::default();
        Self {
            info,
            known,
            store: Effect::HeapStore,
        }
    }

    pub(super) fn begin_stretch(&mut self, start: usize) {
        let next = self.info.origins.len();
        self.info.stretches.pop_if(|before| before.start == start);
        self.info.stretches.push(Stretch {
            start,
            origins: next..next,
        });
    }

    pub(super) fn add_function(&mut self, comment: Comment<'a>, name: &str) {
        self.store = if may_reach_anywhere(name) {
            Effect::Other
        } else {
            Effect::HeapStore
        };
        self.add(comment, Effect::Other);
    }

    pub(super) fn add_store(&mut self, comment: Comment<'a>) {
        self.add(comment, self.store);
    }

    pub(super) fn add(&mut self, comment: Comment<'a>, effect: Effect) {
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

    pub(super) fn finish(self, rom: &[Instruction]) -> DebugInfo {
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
