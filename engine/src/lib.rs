//! The Espalier JavaScript engine.
