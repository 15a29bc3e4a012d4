//! What must hold between passes. Debug builds check it, so that a wrong result points to its pass.

use super::Liveness;
use crate::optimiser::ir::{BlockId, Callee, Exit, Function, Id, Module};

impl Module {
    pub(crate) fn verify(&self) -> Result<(), String> {
        if self.functions[Callee::START].returns() || !self.functions[Callee::START].params.is_empty() {
            return Err("the first function returns or has parameters".into());
        }
        self.functions.iter().try_for_each(|function| {
            self.verify_function(function)
                .map_err(|fault| format!("{}: {fault}", function.name))
        })
    }

    fn verify_function(&self, function: &Function) -> Result<(), &'static str> {
        let ensure = |holds: bool, fault| if holds { Ok(()) } else { Err(fault) };
        for block in function.blocks.iter() {
            let targets = block.exit.targets();
            ensure(
                targets
                    .iter()
                    .all(|target| (1..function.blocks.len()).contains(&target.index())),
                "a jump goes to the entry or to no block",
            )?;
            let ends_in_call = block.steps.last().is_some_and(|step| step.action.call().is_some());
            ensure(!matches!(block.exit, Exit::Never) || ends_in_call, "a block just stops")?;
        }
        for call in function.calls() {
            let callee = self
                .functions
                .get(call.callee.index())
                .filter(|_| call.callee != Callee::START)
                .ok_or("a call goes to the start or to no function")?;
            ensure(
                call.arguments.len() == callee.params.len(),
                "a call has the wrong number of arguments",
            )?;
            let may_give_nothing = callee
                .blocks
                .iter()
                .any(|block| matches!(block.exit, Exit::Return(None)));
            ensure(
                call.result.is_none() || !may_give_nothing,
                "a call wants a result that is not returned",
            )?;
        }
        let is_param = |index| function.params.iter().any(|param| param.var.index() == Some(index));
        ensure(
            Liveness::of(function).on_entry(BlockId::ENTRY).ones().all(is_param),
            "a variable may be read before it is written",
        )
    }
}
