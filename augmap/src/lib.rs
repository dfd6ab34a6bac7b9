//! Persistent, parallel, augmented ordered maps.
