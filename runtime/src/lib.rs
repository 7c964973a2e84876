//! The host for Espalier.
