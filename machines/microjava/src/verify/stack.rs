//! Works out the expression stack before each instruction, as the instructions that pushed its values.
//!
//! A method's stack begins with its parameters. A path waits at a call until a `return` of the callee has shown its
//! effect. Each method gets one finding at most, since the rest would follow from that.

use std::collections::{BTreeMap, BTreeSet};

use hack_source::{Diagnostic, count};

use super::flow::{Flow, Node};
use super::{Findings, warning};
use crate::forms::Op;
use crate::object::spelt;
use crate::options::Options;
use crate::program::Program;

const PUSHERS_SHOWN: usize = 3;

pub(super) fn check(program: &Program, flow: &Flow) -> Findings {
    let mut checker = Checker {
        program,
        flow,
        stacks: BTreeMap::new(),
        effects: BTreeMap::new(),
        waiting: BTreeMap::new(),
        open: BTreeSet::new(),
        findings: BTreeMap::new(),
    };
    for &method in flow.methods.iter().filter(|method| flow.nodes.contains_key(method)) {
        let pushers = vec![method; checker.parameters(method)];
        checker.stacks.insert(
            method,
            Stack {
                pushers,
                ..Stack::default()
            },
        );
        checker.open.insert(method);
    }
    while let Some(at) = checker.open.pop_first() {
        checker.visit(&flow.nodes[&at]);
    }
    checker.findings.into_values().collect()
}

#[derive(Clone, Default)]
struct Stack {
    /// For each value, the address of the instruction that pushed it.
    pushers: Vec<i32>,
    /// How many of its caller's values a routine without `enter` has taken.
    borrowed: usize,
    /// The latest call that gave no value, if it is part of the statement in hand.
    void_call: Option<i32>,
    /// The instruction before.
    from: i32,
}

impl Stack {
    fn depth(&self) -> isize {
        self.pushers.len() as isize - self.borrowed as isize
    }
}

/// What an instruction or a method does to the stack.
#[derive(Clone, Copy)]
struct Effect {
    pops: usize,
    pushes: usize,
}

struct Checker<'a> {
    program: &'a Program,
    flow: &'a Flow,
    stacks: BTreeMap<i32, Stack>,
    /// For each method, its effect and the `return` that showed it.
    effects: BTreeMap<i32, (Effect, i32)>,
    /// For each method, the calls that wait for its effect.
    waiting: BTreeMap<i32, Vec<i32>>,
    open: BTreeSet<i32>,
    /// By method.
    findings: BTreeMap<i32, (i32, Diagnostic)>,
}

impl Checker<'_> {
    /// Nothing is passed to `main`.
    fn parameters(&self, method: i32) -> usize {
        let first = &self.flow.nodes[&method].instruction;
        if first.form.op == Op::Enter && !self.is_main(method) {
            first.pops()
        } else {
            0
        }
    }

    fn is_main(&self, method: i32) -> bool {
        method == self.program.object.main
    }

    /// A routine without `enter`, such as `len` or `chr`, works on its caller's stack.
    fn may_borrow(&self, method: i32) -> bool {
        !self.is_main(method) && self.flow.nodes[&method].instruction.form.op != Op::Enter
    }

    fn visit(&mut self, node: &Node) {
        let at = node.instruction.at;
        let mut stack = self.stacks[&at].clone();
        if node.instruction.form.op == Op::Return {
            return self.leave(node, &stack);
        }
        let Some(effect) = self.effect_of(node) else { return };
        let missing = effect.pops.saturating_sub(stack.pushers.len());
        let room = Options::default().expression_stack as usize;
        if self.may_borrow(node.method) && stack.borrowed + missing <= room {
            stack.borrowed += missing;
        } else if missing > 0 {
            self.report(node, self.underflow(node, effect, &stack));
        }
        let popped = stack.pushers.split_off(stack.pushers.len().saturating_sub(effect.pops));
        match node.instruction.form.op {
            // What `dup` leaves where it was is still the work of whatever pushed it.
            Op::Shuffle([0, ..]) if missing == 0 => stack
                .pushers
                .extend(popped.into_iter().chain([at; 2]).take(effect.pushes)),
            _ => stack.pushers.extend(std::iter::repeat_n(at, effect.pushes)),
        }
        if stack.pushers.len() > room {
            let finding = warning(
                self.program,
                at,
                format!("the expression stack, which has room for {room} values, overflows here"),
            );
            return self.report(node, self.with_pushers(finding, &stack.pushers));
        }
        match node.instruction.form.op {
            Op::Call | Op::InvokeVirtual if effect.pushes == 0 => stack.void_call = Some(at),
            _ if stack.pushers.is_empty() => stack.void_call = None,
            _ => {}
        }
        stack.from = at;
        for &next in &node.successors {
            self.arrive(node, next, &stack);
        }
    }

    /// `None` for a call whose effect is not known, or not yet.
    fn effect_of(&mut self, node: &Node) -> Option<Effect> {
        let instruction = &node.instruction;
        let callees = match instruction.form.op {
            Op::Call => &instruction.operands[..1],
            Op::InvokeVirtual => self.flow.virtuals.get(&spelt(self.program.object.name(instruction)))?,
            _ => {
                return Some(Effect {
                    pops: instruction.pops(),
                    pushes: instruction.form.pushes,
                });
            }
        };
        // Unrelated classes may have methods of one name.
        let parameters = |callee: &i32| self.flow.nodes.get(callee).map(|first| first.instruction.pops());
        if callees
            .iter()
            .any(|callee| parameters(callee) != parameters(&callees[0]))
        {
            return None;
        }
        let mut known = callees
            .iter()
            .filter_map(|callee| self.effects.get(callee))
            .map(|(effect, _)| *effect);
        let Some(effect) = known.next() else {
            callees
                .iter()
                .for_each(|&callee| self.waiting.entry(callee).or_default().push(instruction.at));
            return None;
        };
        known.all(|other| other.pushes == effect.pushes).then_some(Effect {
            pops: effect.pops + instruction.form.pops,
            ..effect
        })
    }

    fn arrive(&mut self, node: &Node, next: i32, stack: &Stack) {
        if self.flow.nodes.get(&next).is_none_or(|it| it.method != node.method) {
            return;
        }
        match self.stacks.get(&next) {
            None => {
                self.stacks.insert(next, stack.clone());
                self.open.insert(next);
            }
            Some(earlier) if earlier.depth() == stack.depth() => {}
            Some(earlier) => self.report(node, self.disagreement(next, earlier, stack)),
        }
    }

    fn leave(&mut self, node: &Node, stack: &Stack) {
        let at = node.instruction.at;
        let name = self.program.listing().method_at(node.method);
        let left = stack.pushers.len();
        let most = if self.is_main(node.method) { 0 } else { 1 };
        if left > most && !self.may_borrow(node.method) {
            let message = format!("`{name}` returns with {} on the expression stack", count(left, "value"));
            let finding = self.with_pushers(warning(self.program, at, message), &stack.pushers[..left - most]);
            self.report(
                node,
                finding.help("a value that is not used, such as a function's result, needs a `pop`"),
            );
        }
        let pushes = if self.may_borrow(node.method) {
            left
        } else {
            left.min(1)
        };
        let effect = Effect {
            pops: self.parameters(node.method) + stack.borrowed,
            pushes,
        };
        let Some(&(earlier, earlier_at)) = self.effects.get(&node.method) else {
            self.effects.insert(node.method, (effect, at));
            return self.open.extend(self.waiting.remove(&node.method).unwrap_or_default());
        };
        if earlier.pushes + effect.pops != effect.pushes + earlier.pops {
            let message = format!("`{name}` returns {} here", count(effect.pushes, "value"));
            let finding = warning(self.program, at, message);
            self.report(
                node,
                self.program
                    .listing()
                    .label(finding, earlier_at, format!("but {} here", earlier.pushes)),
            );
        }
    }

    fn underflow(&self, node: &Node, effect: Effect, stack: &Stack) -> Diagnostic {
        let name = node.instruction.form.name;
        let message = format!(
            "this `{name}` needs {}, and the expression stack has {}",
            count(effect.pops, "value"),
            stack.pushers.len()
        );
        let finding = warning(self.program, node.instruction.at, message);
        let listing = self.program.listing();
        match (stack.void_call, stack.pushers.first()) {
            (Some(call), _) => listing.label(finding, call, "this call gives no value"),
            (None, Some(&pusher)) => listing.label(finding, pusher, "the stack was empty before this"),
            (None, None) if node.instruction.at == node.method => finding.help("nothing is passed to `main`"),
            (None, None) => listing.label(finding, stack.from, "the stack is empty after this"),
        }
    }

    fn disagreement(&self, join: i32, earlier: &Stack, later: &Stack) -> Diagnostic {
        let (lower, higher) = if earlier.depth() < later.depth() {
            (earlier, later)
        } else {
            (later, earlier)
        };
        let difference = (higher.depth() - lower.depth()) as usize;
        let values = count(difference, "value");
        let is_loop = later.from >= join;
        let message = match (is_loop, later.depth() > earlier.depth()) {
            (true, true) => format!("each pass of this loop leaves {values} on the expression stack"),
            (true, false) => format!("each pass of this loop takes {values} from the expression stack"),
            (false, _) => format!("two paths meet here, and one has {values} more on the expression stack"),
        };
        let mut finding = warning(self.program, join, message);
        let is_extra = |pusher: &i32| !lower.pushers.contains(pusher);
        let mut extras: Vec<_> = higher.pushers.iter().copied().filter(is_extra).collect();
        extras.truncate(difference);
        finding = self.with_pushers(finding, &extras);
        if extras.contains(&later.from) {
            return finding;
        }
        let label = format!("from here it comes with {}", count(later.pushers.len(), "value"));
        self.program.listing().label(finding, later.from, label)
    }

    fn with_pushers(&self, finding: Diagnostic, pushers: &[i32]) -> Diagnostic {
        let pushers: BTreeSet<_> = pushers.iter().collect();
        let shown = pushers.into_iter().take(PUSHERS_SHOWN);
        shown.fold(finding, |finding, &pusher| {
            self.program.listing().label(finding, pusher, "this value is left over")
        })
    }

    fn report(&mut self, node: &Node, finding: Diagnostic) {
        self.findings
            .entry(node.method)
            .or_insert((node.instruction.at, finding));
    }
}
