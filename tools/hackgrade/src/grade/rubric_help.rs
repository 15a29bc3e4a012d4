//! The emulator's help names flags, and a teacher has only the rubric.

use hack_source::{Code, Report};

const SHIFTS: &str = "shifts belong to Hebrew University's dialect; turn it on with `huji = true` in the rubric";

const HELP: [(Code, &str); 6] = [
    (assembler::codes::SHIFT, SHIFTS),
    (vmtranslator::codes::SHIFT, SHIFTS),
    (hack_machine::codes::SHIFT, SHIFTS),
    (
        hack_machine::codes::DOUBTFUL_JUMP,
        "the official desktop emulator goes to the new A; `jump_to_new_a = true` in the rubric does the same",
    ),
    (
        hack_script::codes::TOO_MANY_STEPS,
        "the test's `cycles` in the rubric can ask for fewer",
    ),
    (
        hack_script::codes::TOO_MANY_PASSES,
        "if the loop waits for the program, the program has not got there",
    ),
];

pub(super) fn name_keys_for_flags(report: &mut Report) {
    HELP.into_iter()
        .for_each(|(code, help)| report.replace_help(code, help));
}
