//! Sumac's HTTP API and job runner.
