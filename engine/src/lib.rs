//! The Espalier JavaScript engine.

mod regexp;
