//! The one kind of tree that every map is made of: sorted rows, each with its number of copies.
//! Changes go through the tree's own algorithms; aggregates are read straight from the mapped bytes.

mod fold;
mod leaf;
mod node;
mod slabs;
mod summary;
mod tree;

pub(super) use fold::{ALL, Cuts};
pub(super) use node::Node;
pub(super) use slabs::{Grid, Slabs};
pub(super) use summary::Summary;
pub(super) use tree::{
    Change, Copies, Entry, Key, RowTree, Saver, collect, for_each_kept, open, sort,
};
