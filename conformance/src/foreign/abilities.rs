//! What a test may need of a host, and the probes that find out whether an engine's host has it.
//!
//! A probe is a test in the suite's own form, which runs without the harness.

use crate::metadata::{Metadata, code_of};

/// Only in a global script does `var` make a property that cannot be deleted.
pub const GLOBAL_SCRIPT: &str = "/*---\nflags: [noStrict]\n---*/
var probe = Object.getOwnPropertyDescriptor($262.global, 'probe');
if (this !== $262.global || !probe || probe.configurable) throw new Error('its variables are not global');";

pub struct Ability {
    /// It follows "the host lacks".
    pub name: &'static str,
    pub probe: &'static str,
    signs: &'static [Sign],
}

/// How a test shows that it needs something.
enum Sign {
    Text(&'static str),
    Flag(&'static str),
    Feature(&'static str),
}

impl Ability {
    /// `texts` are those of the test and of the files that it includes.
    pub fn is_needed_by<'a>(&self, metadata: &Metadata, texts: impl Iterator<Item = &'a str> + Clone) -> bool {
        self.signs.iter().any(|sign| match *sign {
            Sign::Text(part) => texts.clone().any(|text| code_of(text).contains(part)),
            Sign::Flag(flag) => metadata.has_flag(flag),
            Sign::Feature(feature) => metadata.has_feature(feature),
        })
    }
}

macro_rules! script {
    ($code:literal) => {
        concat!("/*---\nflags: [noStrict]\n---*/\n", $code)
    };
}

pub const ABILITIES: [Ability; 11] = [
    Ability {
        name: "a loader of modules",
        probe: "/*---\nflags: [module]\n---*/\nexport {};",
        signs: &[Sign::Flag("module")],
    },
    Ability {
        name: "$262.agent",
        probe: script!("if (typeof $262.agent.start !== 'function') throw 0;"),
        signs: &[Sign::Text("$262.agent")],
    },
    Ability {
        name: "$262.createRealm",
        probe: script!(
            "var other = $262.createRealm();
            if (other.global.Array === Array || other.evalScript('Array') !== other.global.Array) throw 0;"
        ),
        signs: &[Sign::Text("$262.createRealm"), Sign::Feature("cross-realm")],
    },
    Ability {
        name: "$262.detachArrayBuffer",
        probe: script!("var it = new ArrayBuffer(8); $262.detachArrayBuffer(it); if (it.byteLength) throw 0;"),
        signs: &[Sign::Text("$262.detachArrayBuffer")],
    },
    Ability {
        name: "$262.evalScript",
        probe: script!("$262.evalScript('var made = 1;'); if (delete this.made) throw 0;"),
        signs: &[Sign::Text("$262.evalScript")],
    },
    Ability {
        name: "$262.gc",
        probe: script!("$262.gc();"),
        signs: &[Sign::Text("$262.gc"), Sign::Feature("host-gc-required")],
    },
    Ability {
        name: "$262.IsHTMLDDA",
        probe: script!("if ($262.IsHTMLDDA === undefined || typeof $262.IsHTMLDDA !== 'undefined') throw 0;"),
        signs: &[Sign::Text("$262.IsHTMLDDA"), Sign::Feature("IsHTMLDDA")],
    },
    Ability {
        name: "$262.AbstractModuleSource",
        probe: script!("if (typeof $262.AbstractModuleSource !== 'function') throw 0;"),
        signs: &[Sign::Text("$262.AbstractModuleSource")],
    },
    Ability {
        name: "the specifier <module source>",
        probe: "/*---\nflags: [module]\n---*/\nimport source it from '<module source>';",
        signs: &[Sign::Feature("source-phase-imports-module-source")],
    },
    Ability {
        name: "a main thread that can block",
        probe: script!("Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0);"),
        signs: &[Sign::Flag("CanBlockIsTrue")],
    },
    Ability {
        name: "a main thread that cannot block",
        probe: script!(
            "var cells = new Int32Array(new SharedArrayBuffer(4)), wait = Atomics.wait, refusal;
            try { wait(cells, 0, 0, 0); } catch (error) { refusal = error; }
            if (!wait || !(refusal instanceof TypeError)) throw 0;"
        ),
        signs: &[Sign::Flag("CanBlockIsFalse")],
    },
];
