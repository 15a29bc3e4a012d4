//! From what went wrong to the mistake that usually causes it.

use assembler::memory::{ARG, HEAP, LCL, SCREEN, SP, STACK, TEMP, THAT, THIS};
use vmtranslator::vm::{Binary, Command, Program, Segment};

use crate::suspect::Difference;

/// An address, with what the VM keeps there.
pub fn cell_name(address: u16) -> String {
    let role = match address {
        SP..TEMP => ["SP", "LCL", "ARG", "THIS", "THAT"][usize::from(address)].to_owned(),
        TEMP..13 => format!("temp {}", address - TEMP),
        STACK..HEAP => "stack".to_owned(),
        HEAP..SCREEN => "heap".to_owned(),
        _ => return format!("RAM[{address}]"),
    };
    format!("RAM[{address}] ({role})")
}

/// Whether a label of the assembly is a VM name, alone or after a scope.
pub(crate) fn may_stand_for(label: &str, name: &str) -> bool {
    label
        .strip_suffix(name)
        .is_some_and(|scope| !scope.ends_with(|last: char| last.is_ascii_alphanumeric()))
}

pub(crate) fn duplicate(program: &Program, command: Option<Command>, label: &str) -> String {
    let is_from_vm_code = program.labels().iter().any(|own| may_stand_for(label, &own.name));
    let fix = match command {
        _ if is_from_vm_code || matches!(command, Some(Command::Goto(_) | Command::IfGoto(_))) => {
            "a label belongs to its function, so put the function's name before it, as in `Main.run$LOOP`. That name \
             holds up to the next `function`, also past a `return`"
        }
        Some(Command::Call(..)) => "each call needs a return label of its own; number them",
        _ => "each label that the translator makes up must be new; keep one counter for all files",
    };
    format!("the assembly defines the label `{label}` more than once, and every jump goes to the last: {fix}")
}

/// Without `differences`, the command has gone to the wrong place.
pub(crate) fn likely_mistake(command: Option<Command>, differences: &[Difference]) -> &'static str {
    let wrong = |address: u16| differences.iter().find(|it| it.address == address);
    let Some(command) = command else {
        return "a program with `Sys.init` begins by setting SP to 256 and then doing all that `call Sys.init 0` does, which leaves SP at 261";
    };
    let is_misplaced_temp = matches!(command, Command::Pop(Segment::Temp, index) if wrong(TEMP + index).is_some());
    if !is_misplaced_temp && (TEMP..13).any(|address| wrong(address).is_some()) {
        return "it changes the `temp` segment, RAM[5] to RAM[12], which belongs to the VM program. The translator's own cells are R13 to R15";
    }
    match command {
        Command::IfGoto(_) if differences.is_empty() => {
            "it goes the wrong way: `if-goto` jumps to its label on every value other than 0, negative or positive, with `D;JNE`"
        }
        Command::Goto(_) => "the jump does not arrive at its label; check that `goto` and `label` build the same name",
        Command::Call(..) if differences.is_empty() => "the call does not arrive at its function",
        Command::Return if differences.is_empty() => {
            "the return does not go back to its call. Read the return address before storing the result: without arguments, they share a cell"
        }
        _ if differences.is_empty() => "the code jumps away instead of going on to the next command",
        Command::Call(..) if wrong(ARG).is_some() => {
            "after the frame is pushed, ARG must be SP - 5 - the number of arguments"
        }
        Command::Call(..) if wrong(LCL).is_some() => "after the frame is pushed, LCL must be set to SP",
        Command::Call(..) => {
            "a call pushes the return address, LCL, ARG, THIS and THAT, in that order, and each pointer's value rather than its address"
        }
        Command::Function(..) => "`function f n` pushes n zeros, whatever the stack held before",
        Command::Return if wrong(SP).is_some() => {
            "SP must end at the callee's ARG + 1, so set it before ARG is restored"
        }
        Command::Return
            if [LCL, ARG, THIS, THAT]
                .into_iter()
                .any(|pointer| wrong(pointer).is_some()) =>
        {
            "THAT, THIS, ARG and LCL come back from 1, 2, 3 and 4 words below the callee's LCL; keep that address, since LCL changes"
        }
        Command::Return => "the result, from the top of the stack, must be stored where the callee's ARG points",
        Command::IfGoto(_) => "`if-goto` pops the value that it tests, whether it jumps or not",
        Command::Label(_) => "a label changes nothing in RAM",
        _ if wrong(SP).is_some() => {
            "SP ends up wrong: a push adds one word to the stack, a pop or a binary operator takes one, and `neg` and `not` leave its size alone"
        }
        Command::Binary(Binary::Gt | Binary::Lt | Binary::Eq) if differences.iter().any(|it| it.actual == 1) => {
            "true is -1, with all bits set, and false is 0"
        }
        Command::Binary(Binary::Gt | Binary::Lt) => {
            "with x pushed before y, `gt` is x > y and `lt` is x < y, and both are false for equal values. If the signs differ, x - y can overflow, so look at the signs first"
        }
        Command::Binary(Binary::Sub) => "with x pushed before y, `sub` is x - y",
        Command::Binary(_) | Command::Unary(_) => {
            "the wrong operation is computed; `and`, `or` and `not` work on each bit, and `neg` is 0 - x"
        }
        Command::Push(Segment::Constant, _) => "`push constant n` pushes n itself: `@n` and `D=A`",
        Command::Push(Segment::Static, _) | Command::Pop(Segment::Static, _) => {
            "each file has statics of its own, such as `@Main.3`, and `push` and `pop` must use the same name. The `pop static` that stored this value may be the one at fault"
        }
        Command::Push(Segment::Temp | Segment::Pointer, _) | Command::Pop(Segment::Temp | Segment::Pointer, _) => {
            "these two segments lie at fixed addresses: `temp i` is RAM[5 + i], and `pointer 0` and `pointer 1` are THIS and THAT themselves"
        }
        Command::Push(..) | Command::Pop(..) => {
            "the address is the index plus the value of LCL, ARG, THIS or THAT, not plus the address of that pointer"
        }
    }
}
