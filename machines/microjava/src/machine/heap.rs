//! Objects and arrays. Nothing is freed.

use super::trap::Trap;
use crate::dialect::Dialect;
use crate::forms::Width;
use crate::options::Options;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Heap {
    pub(super) words: Vec<i32>,
    /// A negative length moves it backwards, as on the reference.
    pub(super) free: i32,
    /// As the dialect has them.
    pub(super) first_element: i32,
    counts_bytes: bool,
    /// What has been allocated, in order. Only a checked machine keeps this.
    blocks: Option<Vec<Block>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Block {
    reference: i32,
    /// How many words lie from the reference on.
    words: i32,
    /// That of its elements, for an array.
    width: Option<Width>,
}

impl Heap {
    pub(super) fn new(options: Options, dialect: Dialect) -> Self {
        Self {
            words: vec![0; options.heap as usize],
            free: 1,
            first_element: dialect.first_element(),
            counts_bytes: dialect.counts_bytes(),
            blocks: options.checked.then(Vec::new),
        }
    }

    pub(super) fn new_object(&mut self, size: i32) -> Result<i32, Trap> {
        let words = if self.counts_bytes { whole_words(size) } else { size };
        self.refuse_negative(size)?;
        let reference = self.free;
        self.free = self.end_after(words)?;
        self.record(Block {
            reference,
            words,
            width: None,
        });
        Ok(reference)
    }

    pub(super) fn new_array(&mut self, width: Width, length: i32) -> Result<i32, Trap> {
        let words = if width == Width::Byte {
            whole_words(length)
        } else {
            length
        };
        self.refuse_negative(length)?;
        let end = self.end_after(words.saturating_add(1))?;
        let start = self.cell(self.free, 0)?;
        self.words[start] = length;
        let reference = self.free + 1 - self.first_element;
        self.free = end;
        self.record(Block {
            reference,
            words: end - reference,
            width: Some(width),
        });
        Ok(reference)
    }

    fn end_after(&self, words: i32) -> Result<i32, Trap> {
        let end = self.free.saturating_add(words);
        if end > self.words.len() as i32 {
            Err(Trap::HeapFull { wanted: words })
        } else {
            Ok(end)
        }
    }

    fn refuse_negative(&self, size: i32) -> Result<(), Trap> {
        if size < 0 && self.blocks.is_some() {
            Err(Trap::NegativeSize(size))
        } else {
            Ok(())
        }
    }

    /// An object without fields takes no room, so the next block takes its place.
    fn record(&mut self, block: Block) {
        if let Some(blocks) = &mut self.blocks {
            blocks.pop_if(|last| last.reference == block.reference);
            blocks.push(block);
        }
    }

    pub(super) fn field(&self, reference: i32, index: i32) -> Result<usize, Trap> {
        if let Some(Block { words, .. }) = self.block(reference)?
            && !(0..words).contains(&index)
        {
            return Err(Trap::Field { index, words });
        }
        self.cell(reference, index)
    }

    pub(super) fn length(&self, reference: i32) -> Result<i32, Trap> {
        if let Some(Block { width: None, .. }) = self.block(reference)? {
            return Err(Trap::NoArray(reference));
        }
        Ok(self.words[self.cell(reference, self.first_element - 1)?])
    }

    pub(super) fn load(&self, width: Width, reference: i32, index: i32) -> Result<i32, Trap> {
        let word = self.words[self.element(width, reference, index)?];
        Ok(match width {
            Width::Word => word,
            Width::Byte => byte_of(word, index),
        })
    }

    pub(super) fn store(&mut self, width: Width, reference: i32, index: i32, value: i32) -> Result<(), Trap> {
        let cell = self.element(width, reference, index)?;
        match width {
            Width::Word => self.words[cell] = value,
            Width::Byte => set_byte(&mut self.words[cell], index, value),
        }
        Ok(())
    }

    /// The word that holds an element.
    fn element(&self, width: Width, reference: i32, index: i32) -> Result<usize, Trap> {
        let length = self.length(reference)?;
        if !(0..length).contains(&index) {
            return Err(Trap::Index { index, length });
        }
        let offset = self.first_element + if width == Width::Byte { index / 4 } else { index };
        if self.block(reference)?.is_some_and(|block| offset >= block.words) {
            return Err(Trap::WordOfBytes(index));
        }
        self.cell(reference, offset)
    }

    /// Fails for null. `None` on a machine that is not checked.
    fn block(&self, reference: i32) -> Result<Option<Block>, Trap> {
        if reference == 0 {
            return Err(Trap::Null);
        }
        let Some(blocks) = &self.blocks else { return Ok(None) };
        let found = blocks.binary_search_by_key(&reference, |block| block.reference);
        found
            .map(|index| Some(blocks[index]))
            .map_err(|_| Trap::Wild(reference))
    }

    fn cell(&self, reference: i32, offset: i32) -> Result<usize, Trap> {
        let cell = usize::try_from(reference.wrapping_add(offset)).ok();
        cell.filter(|&cell| cell < self.words.len())
            .ok_or(Trap::Wild(reference))
    }
}

/// Byte 0 is the highest of its word.
pub(super) fn byte_of(word: i32, index: i32) -> i32 {
    word << (8 * (index & 3)) >> 24
}

pub(super) fn set_byte(word: &mut i32, index: i32, value: i32) {
    let shift = 24 - 8 * (index & 3);
    *word = *word & !(0xFF << shift) | (value & 0xFF) << shift;
}

fn whole_words(bytes: i32) -> i32 {
    bytes.saturating_add(3) >> 2
}
