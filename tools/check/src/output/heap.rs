//! The heap that compiled programs run on. An OS may leave room after a block, which hides an object that is too small.

use std::sync::LazyLock;

use assembler::memory::{HEAP, SCREEN};
use hack_source::{Report, Source, count};

/// What `Memory.jack` puts after each block.
const MARK: u16 = 23205;

pub(super) static MEMORY: LazyLock<Source> = LazyLock::new(|| {
    let class = Source::new("Memory.jack", include_str!("Memory.jack"));
    let compiled = jackc::compile(&[class], &Default::default(), &mut Report::new());
    compiled.expect("it is sound").remove(0)
});

/// A sentence on the first block whose end has been written past.
pub fn overrun(ram: &[u16]) -> Option<String> {
    let mut heap = &ram[usize::from(HEAP)..usize::from(SCREEN)];
    loop {
        let size = usize::from((*heap.first()? as i16).unsigned_abs());
        if size == 0 {
            return None;
        }
        if heap.get(size + 1) != Some(&MARK) {
            return Some(format!(
                "the program writes past the end of a block of {}",
                count(size, "word")
            ));
        }
        heap = &heap[size + 2..];
    }
}
