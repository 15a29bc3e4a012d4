//! The numbers of blocks and of functions, and vectors that only the right kind of number can index.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

pub(crate) trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// A block of one function.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct BlockId(u32);

/// A function of the module.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Callee(u32);

impl BlockId {
    /// Where a function starts. Nothing jumps there.
    pub(crate) const ENTRY: Self = Self(0);
}

impl Callee {
    /// Where the program starts. Nothing calls it, and it never returns.
    pub(crate) const START: Self = Self(0);
}

impl Id for BlockId {
    fn new(index: usize) -> Self {
        Self(index as u32)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

impl Id for Callee {
    fn new(index: usize) -> Self {
        Self(index as u32)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) type PerBlock<T> = IdVec<BlockId, T>;
pub(crate) type PerFunction<T> = IdVec<Callee, T>;

#[derive(Clone)]
pub(crate) struct IdVec<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> IdVec<I, T> {
    pub(crate) fn new() -> Self {
        Self(Vec::new(), PhantomData)
    }

    pub(crate) fn next_id(&self) -> I {
        I::new(self.len())
    }

    pub(crate) fn push(&mut self, item: T) -> I {
        self.0.push(item);
        I::new(self.len() - 1)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = I> + use<I, T> {
        (0..self.len()).map(I::new)
    }

    pub(crate) fn with_ids(&self) -> impl Iterator<Item = (I, &T)> {
        self.ids().zip(&self.0)
    }

    pub(crate) fn with_ids_mut(&mut self) -> impl Iterator<Item = (I, &mut T)> {
        self.ids().zip(&mut self.0)
    }

    pub(crate) fn position(&self, is_wanted: impl FnMut(&T) -> bool) -> Option<I> {
        self.iter().position(is_wanted).map(I::new)
    }

    pub(crate) fn map<U>(&self, of_item: impl FnMut(&T) -> U) -> IdVec<I, U> {
        self.iter().map(of_item).collect()
    }

    /// Has `value` for each id of this one.
    pub(crate) fn each_with<U: Clone>(&self, value: U) -> IdVec<I, U> {
        IdVec(vec![value; self.len()], PhantomData)
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<I, T> DerefMut for IdVec<I, T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Self(Vec::from_iter(items), PhantomData)
    }
}
