//! What instructions mean. A table gives them their opcodes, and they are known by their names.

use std::fmt;

use self::Operand::{Byte, Constant, Label, Method, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Byte,
    /// One byte, or two after `WIDE`.
    Variable,
    /// An offset from the opcode.
    Label,
    /// Both are indexes into the constant pool.
    Constant,
    Method,
}

impl Operand {
    pub(crate) fn bytes(self, is_wide: bool) -> usize {
        match self {
            Byte => 1,
            Variable if !is_wide => 1,
            _ => 2,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Nop,
    Push,
    PushConstant,
    Load,
    Store,
    Increment,
    Pop,
    Dup,
    Swap,
    Binary(Operator),
    Negate,
    /// Compares the top value with 0.
    If(Condition),
    Compare(Condition),
    Goto,
    Invoke,
    TailCall,
    Return,
    Wide,
    In,
    Out,
    Err,
    Halt,
    NewArray,
    LoadElement,
    StoreElement,
    Collect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Sub,
    And,
    Or,
    Xor,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    UnsignedShr,
}

impl Operator {
    /// As on the JVM. `None` for a division by zero.
    pub(crate) fn apply(self, x: i32, y: i32) -> Option<i32> {
        Some(match self {
            Self::Add => x.wrapping_add(y),
            Self::Sub => x.wrapping_sub(y),
            Self::And => x & y,
            Self::Or => x | y,
            Self::Xor => x ^ y,
            Self::Mul => x.wrapping_mul(y),
            Self::Div => (y != 0).then(|| x.wrapping_div(y))?,
            Self::Rem => (y != 0).then(|| x.wrapping_rem(y))?,
            Self::Shl => x.wrapping_shl(y as u32),
            Self::Shr => x.wrapping_shr(y as u32),
            Self::UnsignedShr => (x as u32).wrapping_shr(y as u32) as i32,
        })
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::UnsignedShr => ">>>",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Condition {
    pub(crate) fn holds(self, x: i32, y: i32) -> bool {
        match self {
            Self::Eq => x == y,
            Self::Ne => x != y,
            Self::Lt => x < y,
            Self::Le => x <= y,
            Self::Gt => x > y,
            Self::Ge => x >= y,
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
        })
    }
}

#[rustfmt::skip]
const NAMES: &[(&str, Op)] = {
    use {Condition::*, Op::*, Operator::*};
    &[
        ("NOP", Nop), ("BIPUSH", Push), ("LDC_W", PushConstant), ("ILOAD", Load), ("ISTORE", Store),
        ("IINC", Increment), ("POP", Pop), ("DUP", Dup), ("SWAP", Swap), ("IADD", Binary(Add)), ("ISUB", Binary(Sub)),
        ("IAND", Binary(And)), ("IOR", Binary(Or)), ("IFEQ", If(Eq)), ("IFLT", If(Lt)), ("IF_ICMPEQ", Compare(Eq)),
        ("GOTO", Goto), ("INVOKEVIRTUAL", Invoke), ("IRETURN", Return), ("WIDE", Wide), ("IN", In), ("OUT", Out),
        ("ERR", Err), ("HALT", Halt),
        // VU's.
        ("TAILCALL", TailCall), ("NEWARRAY", NewArray), ("ANEWARRAY", NewArray), ("IALOAD", LoadElement),
        ("AIALOAD", LoadElement), ("IASTORE", StoreElement), ("AIASTORE", StoreElement), ("GC", Collect),
        // Those of the JVM that students are asked to add.
        ("IMUL", Binary(Mul)), ("IDIV", Binary(Div)), ("IREM", Binary(Rem)), ("IXOR", Binary(Xor)), ("INEG", Negate),
        ("ISHL", Binary(Shl)), ("ISHR", Binary(Shr)), ("IUSHR", Binary(UnsignedShr)), ("IFNE", If(Ne)),
        ("IFLE", If(Le)), ("IFGT", If(Gt)), ("IFGE", If(Ge)), ("IF_ICMPNE", Compare(Ne)), ("IF_ICMPLT", Compare(Lt)),
        ("IF_ICMPLE", Compare(Le)), ("IF_ICMPGT", Compare(Gt)), ("IF_ICMPGE", Compare(Ge)),
    ]
};

impl Op {
    /// An instruction with other operands than the usual ones means something else.
    pub(crate) fn named(name: &str, operands: &[Operand]) -> Option<Self> {
        Self::with_name(name).filter(|op| op.operands() == operands)
    }

    pub(crate) fn with_name(name: &str) -> Option<Self> {
        NAMES.iter().find(|(known, _)| *known == name).map(|&(_, op)| op)
    }

    fn operands(self) -> &'static [Operand] {
        match self {
            Self::Push => &[Byte],
            Self::PushConstant => &[Constant],
            Self::Load | Self::Store => &[Variable],
            Self::Increment => &[Variable, Byte],
            Self::If(_) | Self::Compare(_) | Self::Goto => &[Label],
            Self::Invoke | Self::TailCall => &[Method],
            _ => &[],
        }
    }

    /// How many values it pops and pushes. A call also pops its arguments.
    pub(crate) fn effect(self) -> (i32, i32) {
        match self {
            Self::Push | Self::PushConstant | Self::Load | Self::In | Self::Invoke => (0, 1),
            Self::Store | Self::Pop | Self::If(_) | Self::Out | Self::Return => (1, 0),
            Self::Negate | Self::NewArray => (1, 1),
            Self::Dup => (1, 2),
            Self::Compare(_) => (2, 0),
            Self::Binary(_) | Self::LoadElement => (2, 1),
            Self::Swap => (2, 2),
            Self::StoreElement => (3, 0),
            Self::Nop
            | Self::Increment
            | Self::Goto
            | Self::TailCall
            | Self::Wide
            | Self::Err
            | Self::Halt
            | Self::Collect => (0, 0),
        }
    }
}
