//! An `.ijvm` file, and the instructions in it.

use hack_source::{Diagnostic, grouped};
use rustc_hash::FxHashSet;

use crate::op::{Op, Operand};
use crate::table::{Entry, Table};

const MAGIC: [u8; 4] = [0x1D, 0xEA, 0xDF, 0xAD];
/// In bytes.
pub(crate) const POOL_ORIGIN: u32 = 0x10000;
const METHOD_SYMBOLS: u32 = 0xEEEE_EEEE;
const LABEL_SYMBOLS: u32 = 0xFFFF_FFFF;
pub(crate) const MOST_TEXT: usize = 256 << 10;
pub(crate) const MOST_CONSTANTS: usize = 1 << 16;
/// Before a method's code stand the numbers of its arguments and of its other variables.
pub(crate) const HEADER_BYTES: i32 = 4;

#[derive(Clone, Debug, Default)]
pub(crate) struct Binary {
    pub(crate) pool: Vec<i32>,
    pub(crate) text: Vec<u8>,
    pub(crate) symbols: Option<Symbols>,
}

/// As `gojasm -s` writes them. A label's name is `method#label`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    pub(crate) methods: Vec<(i32, String)>,
    pub(crate) labels: Vec<(i32, String)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction<'a> {
    pub(crate) entry: &'a Entry,
    /// Where it begins, with its `WIDE`, and where the next does.
    pub(crate) at: i32,
    pub(crate) next: i32,
    pub(crate) is_wide: bool,
    /// The first two. A label is given as its address.
    pub(crate) operands: [i32; 2],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Method {
    /// The address of its first instruction.
    pub(crate) code: i32,
    /// OBJREF is one of the arguments.
    pub(crate) arguments: i32,
    pub(crate) variables: i32,
}

impl Binary {
    pub(crate) fn read(name: &str, file: &[u8]) -> Result<Self, Diagnostic> {
        let refusal = |why: &str| Diagnostic::error(format!("{name} cannot be loaded: {why}"));
        let Some(mut rest) = file.strip_prefix(&MAGIC) else {
            return Err(refusal("it does not begin with 1DEADFAD")
                .help("it is no .ijvm file; a source has a name that ends in .jas"));
        };
        let (_, pool) = block(&mut rest).ok_or_else(|| refusal("it ends within its constant pool"))?;
        let (_, text) = block(&mut rest).ok_or_else(|| refusal("it ends within its text"))?;
        let (words, []) = pool.as_chunks() else {
            return Err(refusal("its constant pool is no whole number of words"));
        };
        if text.len() > MOST_TEXT || words.len() > MOST_CONSTANTS {
            return Err(refusal(&format!(
                "the limits are {} bytes of text and {} constants",
                grouped(MOST_TEXT),
                grouped(MOST_CONSTANTS)
            )));
        }
        let mut binary = Self {
            pool: words.iter().copied().map(i32::from_be_bytes).collect(),
            text: text.to_vec(),
            symbols: None,
        };
        while let Some((origin, bytes)) = block(&mut rest) {
            match origin {
                METHOD_SYMBOLS => binary.symbols.get_or_insert_default().methods = read_symbols(bytes),
                LABEL_SYMBOLS => binary.symbols.get_or_insert_default().labels = read_symbols(bytes),
                _ => {}
            }
        }
        Ok(binary)
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let pool = self.pool.iter().flat_map(|word| word.to_be_bytes()).collect();
        let mut blocks = vec![(POOL_ORIGIN, pool), (0, self.text.clone())];
        if let Some(symbols) = &self.symbols {
            blocks.push((METHOD_SYMBOLS, symbol_bytes(&symbols.methods)));
            blocks.push((LABEL_SYMBOLS, symbol_bytes(&symbols.labels)));
        }
        let mut file = MAGIC.to_vec();
        for (origin, bytes) in blocks {
            file.extend(origin.to_be_bytes());
            file.extend((bytes.len() as u32).to_be_bytes());
            file.extend(bytes);
        }
        file
    }

    pub(crate) fn end(&self) -> i32 {
        self.text.len() as i32
    }

    /// Fails with the reason why there is no instruction there.
    pub(crate) fn decode<'a>(&self, at: i32, table: &'a Table) -> Result<Instruction<'a>, String> {
        let entry_at = |at: i32| {
            let opcode = self
                .unsigned(at, 1)
                .ok_or_else(|| format!("address {at} is outside the text"))?;
            if let Some([one, other]) = table.clash(opcode as u8) {
                let file = table.source.file_name();
                return Err(format!(
                    "0x{opcode:02X} is both `{}` and `{}` in {file}",
                    one.name, other.name
                ));
            }
            table
                .numbered(opcode as u8)
                .ok_or_else(|| format!("0x{opcode:02X} is no opcode"))
        };
        let first = entry_at(at)?;
        let is_wide = first.op == Some(Op::Wide);
        let entry = if is_wide { entry_at(at + 1)? } else { first };
        if is_wide && !entry.operands.contains(&Operand::Variable) {
            return Err(format!(
                "`WIDE` stands before `{}`, which names no variable",
                entry.name
            ));
        }
        let mut instruction = Instruction {
            entry,
            at,
            next: at + 1 + i32::from(is_wide),
            is_wide,
            operands: [0; 2],
        };
        for (index, kind) in entry.operands.iter().enumerate() {
            let bytes = kind.bytes(is_wide);
            let value = self
                .unsigned(instruction.next, bytes)
                .ok_or_else(|| format!("the text ends within this `{}`", entry.name))?;
            instruction.next += bytes as i32;
            if let Some(operand) = instruction.operands.get_mut(index) {
                *operand = match kind {
                    Operand::Byte => (value as i8).into(),
                    Operand::Label => at + i32::from(value as i16),
                    _ => value,
                };
            }
        }
        Ok(instruction)
    }

    pub(crate) fn constant(&self, index: i32) -> Result<i32, String> {
        let size = self.pool.len();
        self.pool
            .get(index as usize)
            .copied()
            .ok_or_else(|| format!("constant {index} is outside a pool of {size}"))
    }

    /// The method that a word of the pool points at.
    pub(crate) fn method(&self, index: i32) -> Result<Method, String> {
        let at = self.constant(index)?;
        let header = self.unsigned(at, 2).zip(self.unsigned(at.saturating_add(2), 2));
        let (arguments, variables) =
            header.ok_or_else(|| format!("constant {index} is {at}, where no method can begin"))?;
        Ok(Method {
            code: at + HEADER_BYTES,
            arguments,
            variables,
        })
    }

    /// The index in the pool of the first method. Assemblers put the methods last, in the order of the text.
    pub(crate) fn first_method(&self) -> usize {
        let named = self.symbols.as_ref().map(|symbols| {
            let addresses = symbols.methods.iter().map(|&(address, _)| address);
            FxHashSet::from_iter(addresses)
        });
        let mut first = self.pool.len();
        let mut end = self.end();
        while let Some(index) = first.checked_sub(1)
            && let Ok(method) = self.method(index as i32)
            && (1..=255).contains(&method.arguments)
            && method.code <= end
            && named.as_ref().is_none_or(|named| named.contains(&self.pool[index]))
        {
            first = index;
            end = self.pool[index];
        }
        first
    }

    fn unsigned(&self, at: i32, bytes: usize) -> Option<i32> {
        let bytes = self.text.get(usize::try_from(at).ok()?..)?.get(..bytes)?;
        Some(bytes.iter().fold(0, |number, &byte| number << 8 | i32::from(byte)))
    }
}

/// Takes a block from the front, and gives its origin and its bytes.
fn block<'a>(rest: &mut &'a [u8]) -> Option<(u32, &'a [u8])> {
    let (origin, after_origin) = rest.split_first_chunk()?;
    let (length, after_length) = after_origin.split_first_chunk()?;
    let (bytes, after) = after_length.split_at_checked(u32::from_be_bytes(*length) as usize)?;
    *rest = after;
    Some((u32::from_be_bytes(*origin), bytes))
}

fn read_symbols(mut bytes: &[u8]) -> Vec<(i32, String)> {
    let mut symbols = Vec::new();
    while let Some((address, rest)) = bytes.split_first_chunk()
        && let Some(length) = rest.iter().position(|&byte| byte == 0)
    {
        symbols.push((
            i32::from_be_bytes(*address),
            String::from_utf8_lossy(&rest[..length]).into_owned(),
        ));
        bytes = &rest[length + 1..];
    }
    symbols
}

fn symbol_bytes(symbols: &[(i32, String)]) -> Vec<u8> {
    symbols
        .iter()
        .flat_map(|(address, name)| [&address.to_be_bytes(), name.as_bytes(), &[0]].concat())
        .collect()
}
