//! A table: the stored tree with byte strings for keys, prefix-coded leaves, and the largest
//! weight as its augmented value. The dictionary, the pages, the titles and the columns are tables.

mod node;
mod reader;
mod writer;

pub(crate) use node::Node;
pub(crate) use reader::{Cursor, Found, Table};
pub(crate) use writer::{Bytes, Edit, Row, TableTree, TableWriter};
