//! Counts every step of a run against the function that took it. Nothing is sampled.
//!
//! The translator's shared routines count for the function that uses them: a call for the caller, a return for the
//! callee. Optimised code has no frames, so there each step counts for the function that its code came from.

use assembler::memory::SP;
use hack_machine::Machine;
use rustc_hash::FxHashMap;
use serde::Serialize;
use vmtranslator::vm::Command;

use crate::command::Unit;
use crate::map::Map;

/// Beyond these, a call path counts as its caller's in the tree. The table stays exact.
const MOST_NODES: usize = 20_000;
const DEEPEST_NODE: usize = 64;
const OUTSIDE: &str = "(outside functions)";

#[derive(Clone, Debug, Serialize)]
pub struct Profile {
    /// What a step is called.
    pub step: &'static str,
    pub steps: u64,
    /// Those that ran, the costliest first.
    pub functions: Vec<Cost>,
    /// Each call path with its own steps, in the order of the names. Direct recursion is shown once.
    pub paths: Vec<(Vec<String>, u64)>,
    /// `None` without frames; then the calls and the inclusive steps are not known either.
    pub deepest: Option<Deepest>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Cost {
    pub name: String,
    pub own: u64,
    pub inclusive: u64,
    pub calls: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Deepest {
    /// The highest value of SP between two commands.
    pub sp: u16,
    pub calls: usize,
}

#[derive(Clone, Copy, Default)]
struct Node {
    function: usize,
    parent: usize,
    depth: usize,
    own: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Transfer {
    None,
    Call,
    Return,
}

pub(crate) struct Profiler {
    steps: u64,
    /// For each function, and last for what lies outside them.
    costs: Vec<Cost>,
    /// For each function, how many of its calls are open, and since when.
    open: Vec<(usize, u64)>,
    /// The first is the root.
    nodes: Vec<Node>,
    children: FxHashMap<(usize, usize), usize>,
    /// A function and a node for each open call, and the innermost of them.
    stack: Vec<(usize, usize)>,
    current: (usize, usize),
    /// What the command under way does when it ends.
    transfer: Transfer,
    deepest: Option<Deepest>,
}

impl Profiler {
    pub(crate) fn new(map: &Map, has_frames: bool) -> Self {
        let outside = map.owners.len();
        Self {
            steps: 0,
            costs: vec![Cost::default(); outside + 1],
            open: vec![(0, 0); outside + 1],
            nodes: vec![Node {
                function: outside,
                ..Node::default()
            }],
            children: FxHashMap::default(),
            stack: Vec::new(),
            current: (outside, 0),
            transfer: Transfer::None,
            deepest: (has_frames && !map.program.commands().is_empty()).then(Deepest::default),
        }
    }

    /// Counts the step that the machine is about to take.
    #[inline]
    pub(crate) fn observe(&mut self, map: &Map, machine: &impl Machine) {
        if let Some(place) = map.places.get(machine.position())
            && (place.begins >= Unit::Command || self.deepest.is_none())
        {
            if self.transfer == Transfer::Return {
                self.leave();
            }
            if let Some(function) = place
                .owner
                .filter(|&it| self.transfer == Transfer::Call || it != self.current.0)
            {
                if self.transfer != Transfer::Call {
                    self.leave();
                }
                self.enter(function);
            }
            if let Some(deepest) = &mut self.deepest {
                deepest.sp = deepest.sp.max(machine.ram()[usize::from(SP)]);
                deepest.calls = deepest.calls.max(self.stack.len());
                self.transfer = match map.program.commands()[place.commands.end - 1] {
                    Command::Call(..) => Transfer::Call,
                    Command::Return => Transfer::Return,
                    _ => Transfer::None,
                };
            }
        }
        self.steps += 1;
        self.costs[self.current.0].own += 1;
        self.nodes[self.current.1].own += 1;
    }

    fn enter(&mut self, function: usize) {
        let (
            parent,
            Node {
                depth,
                function: caller,
                ..
            },
        ) = (self.current.1, self.nodes[self.current.1]);
        let node = match self.children.get(&(parent, function)) {
            Some(&node) => node,
            None if caller == function || depth == DEEPEST_NODE || self.nodes.len() == MOST_NODES => parent,
            None => {
                self.children.insert((parent, function), self.nodes.len());
                self.nodes.push(Node {
                    function,
                    parent,
                    depth: depth + 1,
                    own: 0,
                });
                self.nodes.len() - 1
            }
        };
        let (open, since) = self.open[function];
        self.open[function] = (open + 1, if open == 0 { self.steps } else { since });
        self.costs[function].calls += 1;
        self.stack.push(std::mem::replace(&mut self.current, (function, node)));
    }

    fn leave(&mut self) {
        let Some(caller) = self.stack.pop() else { return };
        let (function, _) = std::mem::replace(&mut self.current, caller);
        let (open, since) = &mut self.open[function];
        *open -= 1;
        if *open == 0 {
            self.costs[function].inclusive += self.steps - *since;
        }
    }

    pub(crate) fn finish(mut self, map: &Map, step: &'static str) -> Profile {
        while !self.stack.is_empty() {
            self.leave();
        }
        let name = |function: usize| map.owners.get(function).map_or(OUTSIDE, String::as_str).to_owned();
        let cost = |(function, cost): (usize, &Cost)| {
            let calls = if self.deepest.is_some() { cost.calls } else { 0 };
            Cost {
                name: name(function),
                own: cost.own,
                inclusive: cost.inclusive.max(cost.own),
                calls,
            }
        };
        let mut functions: Vec<_> = self
            .costs
            .iter()
            .enumerate()
            .filter(|(_, it)| it.own > 0)
            .map(cost)
            .collect();
        functions.sort_by_key(|cost| std::cmp::Reverse(cost.own));
        let path = |node: &Node| {
            let nodes = std::iter::successors(Some(node), |node| (node.depth > 1).then(|| &self.nodes[node.parent]));
            let mut names: Vec<_> = nodes.map(|node| name(node.function)).collect();
            names.reverse();
            (names, node.own)
        };
        let mut paths: Vec<_> = self.nodes.iter().filter(|node| node.own > 0).map(path).collect();
        paths.sort();
        Profile {
            step,
            steps: self.steps,
            functions,
            paths,
            deepest: self.deepest,
        }
    }
}
