//! The interpreter's heap, and the few functions of the OS that it knows.

use super::{MOST_NUMBERS, Unspecified};

/// Well within what any OS has to give.
const MOST_WORDS: usize = 5000;
/// What a real heap takes for a block, at most.
const OVERHEAD: usize = 8;

/// A reference is a block's number, counted from here. Nothing may be computed from one.
const FIRST_REFERENCE: i16 = 2048;

#[derive(Default)]
pub(super) struct Library {
    /// A word is `None` until it is set.
    blocks: Vec<Vec<Option<i16>>>,
    words: usize,
    pub(super) printed: Vec<i16>,
}

impl Library {
    pub(super) fn allocate(&mut self, words: Vec<Option<i16>>) -> Result<i16, Unspecified> {
        self.words += words.len() + OVERHEAD;
        if self.words > MOST_WORDS {
            return Err(Unspecified("the heap may be full"));
        }
        self.blocks.push(words);
        Ok(FIRST_REFERENCE + self.blocks.len() as i16 - 1)
    }

    fn block(&mut self, reference: i16) -> Result<&mut Vec<Option<i16>>, Unspecified> {
        let number = usize::try_from(reference.wrapping_sub(FIRST_REFERENCE)).ok();
        number
            .and_then(|number| self.blocks.get_mut(number))
            .ok_or(Unspecified("a number is used as an object"))
    }

    pub(super) fn cell(&mut self, reference: i16, index: i16) -> Result<&mut Option<i16>, Unspecified> {
        let block = self.block(reference)?;
        usize::try_from(index)
            .ok()
            .and_then(|index| block.get_mut(index))
            .ok_or(Unspecified("an index is out of range"))
    }

    pub(super) fn read(&mut self, reference: i16, index: i16) -> Result<i16, Unspecified> {
        self.cell(reference, index)?
            .ok_or(Unspecified("a word is read before it is set"))
    }

    /// `None` from a function that is void.
    pub(super) fn call(&mut self, name: &str, arguments: &[i16]) -> Result<Option<i16>, Unspecified> {
        Ok(Some(match (name, arguments) {
            ("Output.printInt", &[number]) if self.printed.len() < MOST_NUMBERS => {
                self.printed.push(number);
                return Ok(None);
            }
            ("Memory.deAlloc" | "Array.dispose", &[reference]) => {
                self.block(reference)?.clear();
                return Ok(None);
            }
            ("Array.new", &[size]) if size > 0 => self.allocate(vec![None; size as usize])?,
            ("String.length", &[string]) => self.block(string)?.len() as i16,
            ("String.charAt", &[string, index]) => self.read(string, index)?,
            ("Math.abs", &[number]) => number.wrapping_abs(),
            ("Math.min", &[a, b]) => a.min(b),
            ("Math.max", &[a, b]) => a.max(b),
            _ => return Err(Unspecified("the OS is asked for more than the interpreter has")),
        }))
    }
}
