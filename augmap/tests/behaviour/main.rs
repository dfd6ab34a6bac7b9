//! Tests that need only the public interface.

mod applications;
mod panics;
mod shared;
mod stack;
