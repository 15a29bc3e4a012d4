//! Assembly under construction: statements as values, each with the reason that it is there.

use assembler::memory::MAX_CONSTANT;
use assembler::{Comp, Dest, Instruction, Jump, Statement};

use super::lines::Lines;
pub(crate) use super::lines::Origin;
use super::symbols::{Symbol, Symbols};

pub(crate) struct Code {
    pub(crate) lines: Lines,
    pub(crate) symbols: Symbols,
    /// The origin of the statements that are added next.
    pub(crate) origin: Origin,
}

impl Code {
    pub(crate) fn new(symbols: Symbols) -> Self {
        Self {
            lines: Lines::default(),
            symbols,
            origin: Origin::Routine("bootstrap"),
        }
    }

    pub(crate) fn words(&self) -> usize {
        self.lines.words()
    }

    pub(crate) fn add(&mut self, statement: Statement<Symbol>) -> &mut Self {
        self.lines.push(statement, self.origin);
        self
    }

    /// `(symbol)`
    pub(crate) fn label(&mut self, symbol: Symbol) -> &mut Self {
        self.add(Statement::Label(symbol))
    }

    /// `@value`
    pub(crate) fn at(&mut self, value: u16) -> &mut Self {
        debug_assert!(value <= MAX_CONSTANT);
        self.add(Statement::Instruction(Instruction::Load(value)))
    }

    /// `@symbol`
    pub(crate) fn at_symbol(&mut self, symbol: Symbol) -> &mut Self {
        self.add(Statement::Load(symbol))
    }

    /// `dest=comp`
    pub(crate) fn set(&mut self, dest: Dest, comp: Comp) -> &mut Self {
        self.compute(dest, comp, Jump::NEVER)
    }

    pub(crate) fn compute(&mut self, dest: Dest, comp: Comp, jump: Jump) -> &mut Self {
        debug_assert!(
            jump == Jump::NEVER || !dest.has(Dest::A),
            "emulators disagree on where such a jump goes"
        );
        self.add(Statement::Instruction(Instruction::Compute { dest, comp, jump }))
    }

    /// Goes to `target` if D passes the test.
    pub(crate) fn branch(&mut self, test: Jump, target: Symbol) -> &mut Self {
        self.at_symbol(target).compute(Dest::NONE, Comp::D, test)
    }

    pub(crate) fn goto(&mut self, target: Symbol) -> &mut Self {
        self.at_symbol(target).compute(Dest::NONE, Comp::ZERO, Jump::ALWAYS)
    }

    /// Goes to the address that a RAM cell holds.
    pub(crate) fn goto_stored(&mut self, cell: u16) -> &mut Self {
        self.at(cell)
            .set(Dest::A, Comp::M)
            .compute(Dest::NONE, Comp::ZERO, Jump::ALWAYS)
    }

    /// `D = RAM[cell]`
    pub(crate) fn load(&mut self, cell: u16) -> &mut Self {
        self.at(cell).set(Dest::D, Comp::M)
    }

    /// `RAM[cell] = D`
    pub(crate) fn store(&mut self, cell: u16) -> &mut Self {
        self.at(cell).set(Dest::M, Comp::D)
    }

    /// `D = value`
    pub(crate) fn constant(&mut self, value: i16) -> &mut Self {
        match (small_constant(value), value) {
            (Some(comp), _) => self.set(Dest::D, comp),
            (None, i16::MIN) => self.at(MAX_CONSTANT).set(Dest::D, Comp::NOT_A),
            (None, ..0) => self.at(value.unsigned_abs()).set(Dest::D, Comp::MINUS_A),
            (None, _) => self.at(value as u16).set(Dest::D, Comp::A),
        }
    }

    /// `D = symbol`
    pub(crate) fn address_of(&mut self, symbol: Symbol) -> &mut Self {
        self.at_symbol(symbol).set(Dest::D, Comp::A)
    }

    /// A loop that does nothing for ever.
    pub(crate) fn halt(&mut self) {
        let end = self.symbols.named("$end");
        self.label(end).goto(end);
    }
}

/// The ALU makes 0, 1 and -1 without an A-instruction.
pub(crate) fn small_constant(value: i16) -> Option<Comp> {
    match value {
        0 => Some(Comp::ZERO),
        1 => Some(Comp::ONE),
        -1 => Some(Comp::MINUS_ONE),
        _ => None,
    }
}
