//! Reads wiki dumps and JSON documents for Sumac.
