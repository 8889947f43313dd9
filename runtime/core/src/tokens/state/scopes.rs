//! A symbol table that can go back.
//!
//! The names are in a hash trie whose clones share their branches. Declaring a name copies only the
//! shared branches on the way to it, and a scope is the trie as it was when the scope was entered.

use alloc::{rc::Rc, vec::Vec};
use core::fmt;

/// How many bits of a name's hash choose among the children of a branch.
const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;

/// Names with values, in nested scopes, for a [`State`](super::State) to hold.
///
/// Cloning, entering and leaving take constant time, however many names there are.
///
/// ```
/// let mut is_type = sentential::lexer::Scopes::default();
/// is_type.declare(b"size", true);
///
/// is_type.enter();
/// is_type.declare(b"size", false);
/// assert_eq!(is_type.get(b"size"), Some(&false));
///
/// is_type.leave();
/// assert_eq!(is_type.get(b"size"), Some(&true));
/// ```
#[derive(Clone)]
pub struct Scopes<Value> {
    /// Every name that is visible, those of outer scopes too.
    visible: Trie<Value>,
    outer: Option<Rc<Self>>,
}

#[derive(Clone)]
enum Trie<Value> {
    Empty,
    Leaf(Rc<Leaf<Value>>),
    Branch(Rc<[Self; WIDTH]>),
}

/// The names that have one hash.
#[derive(Clone)]
struct Leaf<Value> {
    hash: u64,
    names: Vec<(Vec<u8>, Value)>,
}

impl<Value: Clone> Scopes<Value> {
    /// The value of the innermost declaration of `name`.
    #[must_use]
    pub fn get(&self, name: &[u8]) -> Option<&Value> {
        let mut path = hash(name);
        let mut trie = &self.visible;
        loop {
            match trie {
                Trie::Empty => return None,
                Trie::Leaf(leaf) => {
                    let found = leaf.names.iter().find(|(known, _)| known == name);
                    return found.map(|(_, value)| value);
                }
                Trie::Branch(children) => trie = &children[child_index(path)],
            }
            path >>= BITS;
        }
    }

    /// Gives `name` a value until the current scope is left.
    pub fn declare(&mut self, name: &[u8], value: Value) {
        let leaf = self.visible.leaf_for(hash(name), 0);
        leaf.names.retain(|(known, _)| known != name);
        leaf.names.push((name.into(), value));
    }

    /// Opens a scope.
    pub fn enter(&mut self) {
        let outer = Self {
            visible: self.visible.clone(),
            outer: self.outer.take(),
        };
        self.outer = Some(Rc::new(outer));
    }

    /// Forgets what was declared since the matching [`enter`](Self::enter). The outermost scope
    /// stays open.
    pub fn leave(&mut self) {
        if let Some(outer) = self.outer.take() {
            *self = Rc::unwrap_or_clone(outer);
        }
    }
}

impl<Value: Clone> Trie<Value> {
    /// The leaf for `hash`, which no clone shares. `used` bits of the hash have led here.
    fn leaf_for(&mut self, hash: u64, used: u32) -> &mut Leaf<Value> {
        match self {
            Self::Empty => {
                let names = Vec::new();
                *self = Self::Leaf(Rc::new(Leaf { hash, names }));
            }
            Self::Leaf(other) if other.hash != hash => {
                let mut children = [const { Self::Empty }; WIDTH];
                children[child_index(other.hash >> used)] = Self::Leaf(other.clone());
                *self = Self::Branch(Rc::new(children));
            }
            Self::Leaf(_) | Self::Branch(_) => {}
        }

        match self {
            Self::Leaf(leaf) => Rc::make_mut(leaf),
            Self::Branch(children) => {
                Rc::make_mut(children)[child_index(hash >> used)].leaf_for(hash, used + BITS)
            }
            Self::Empty => unreachable!("an empty trie has just been given a leaf"),
        }
    }
}

#[inline]
fn child_index(path: u64) -> usize {
    path as usize % WIDTH
}

/// FNV-1a, with its better high half folded into the low one, which the trie reads first.
#[inline]
fn hash(name: &[u8]) -> u64 {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    for &byte in name {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    }
    hash ^ hash >> 32
}

impl<Value> Default for Scopes<Value> {
    fn default() -> Self {
        Self {
            visible: Trie::Empty,
            outer: None,
        }
    }
}

impl<Value> Drop for Scopes<Value> {
    /// Unlinks the scopes one at a time, so that deep nesting does not recurse.
    fn drop(&mut self) {
        let mut outer = self.outer.take();
        while let Some(mut scope) = outer.and_then(Rc::into_inner) {
            outer = scope.outer.take();
        }
    }
}

impl<Value> fmt::Debug for Scopes<Value> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Scopes").finish_non_exhaustive()
    }
}
