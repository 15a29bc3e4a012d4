//! The kinds of mistakes in Jack.

use hack_source::Code;

pub const TOO_BIG: Code = Code::new("jack/too-big");
pub const UNBALANCED: Code = Code::new("jack/unbalanced");
pub const SYNTAX: Code = Code::new("jack/syntax");
pub const FILE_NAME: Code = Code::new("jack/file-name");
pub const DECLARED_TWICE: Code = Code::new("jack/declared-twice");
pub const UNDECLARED: Code = Code::new("jack/undeclared");
pub const UNUSED: Code = Code::new("jack/unused");
pub const NO_OBJECT: Code = Code::new("jack/no-object");
pub const NOT_A_METHOD: Code = Code::new("jack/not-a-method");
pub const UNKNOWN_CLASS: Code = Code::new("jack/unknown-class");
pub const UNKNOWN_SUBROUTINE: Code = Code::new("jack/unknown-subroutine");
pub const ARGUMENT_COUNT: Code = Code::new("jack/argument-count");
pub const PRECEDENCE: Code = Code::new("jack/precedence");
pub const CONSTANT: Code = Code::new("jack/constant");
pub const CHARACTER: Code = Code::new("jack/character");
pub const UNREACHABLE: Code = Code::new("jack/unreachable");
pub const WRONG_RETURN: Code = Code::new("jack/wrong-return");
pub const MISSING_RETURN: Code = Code::new("jack/missing-return");
/// It compiles here, and fails with the official compiler.
pub const UNOFFICIAL: Code = Code::new("jack/unofficial");
