//! One row of a table, as the texts of its cells.

use crate::error::Fault;

/// As many columns as a spreadsheet can have.
pub(crate) const MOST_CELLS: usize = 16_384;

#[derive(Clone, Copy, Default)]
struct Cell {
    start: u32,
    end: u32,
    /// Whether it is JSON other than a string.
    literal: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Record {
    /// The line that it starts on.
    pub(crate) line: u64,
    /// What is wrong with this row alone, so that the rows after it can still be read.
    pub(super) flaw: Option<Fault>,
    text: String,
    cells: Vec<Cell>,
    too_wide: bool,
}

impl Record {
    pub(super) fn clear(&mut self, line: u64) {
        (self.line, self.flaw, self.too_wide) = (line, None, false);
        self.text.clear();
        self.cells.clear();
    }

    pub(super) fn push(&mut self, cell: &str) {
        self.set(self.len(), cell.trim(), false);
    }

    pub(super) fn set(&mut self, column: usize, cell: &str, literal: bool) {
        if column >= MOST_CELLS {
            self.too_wide = true;
            return;
        }
        self.cells
            .resize(self.len().max(column + 1), Cell::default());
        let start = self.text.len() as u32;
        self.text.push_str(cell);
        self.cells[column] = Cell {
            start,
            end: self.text.len() as u32,
            literal,
        };
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether cells were left out for lying beyond [`MOST_CELLS`].
    pub(crate) fn is_too_wide(&self) -> bool {
        self.too_wide
    }

    /// The memory that a clone takes.
    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + size_of_val(self.cells.as_slice())
    }

    /// Empty if the row has no such cell.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| {
            &self.text[cell.start as usize..cell.end as usize]
        })
    }

    pub(super) fn is_literal(&self, column: usize) -> bool {
        self.cells.get(column).is_some_and(|cell| cell.literal)
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// Whether any cell after the first `width` holds something.
    pub(crate) fn is_filled_beyond(&self, width: usize) -> bool {
        self.cells().skip(width).any(|cell| !cell.is_empty())
    }

    pub(crate) fn filled(&self) -> usize {
        self.cells
            .iter()
            .filter(|cell| cell.start < cell.end)
            .count()
    }
}
