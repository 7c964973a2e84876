//! A test262 checkout: where its files are, and which of its features are proposals.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::Fallible;

pub struct Suite {
    pub root: PathBuf,
    /// The features that `features.txt` lists as proposed, and the others. Without that file, none is a proposal.
    features: Option<Features>,
}

struct Features {
    proposed: BTreeSet<String>,
    standard: BTreeSet<String>,
}

impl Features {
    fn parse(text: &str) -> Self {
        let mut features = Self { proposed: BTreeSet::new(), standard: BTreeSet::new() };
        let mut is_past_proposals = false;
        for line in text.lines() {
            is_past_proposals |= line.starts_with("## Standard language features");
            if let Some(name) = line.split_whitespace().next().filter(|name| !name.starts_with('#')) {
                if is_past_proposals { &mut features.standard } else { &mut features.proposed }.insert(name.into());
            }
        }
        features
    }
}

impl Suite {
    pub fn open(folder: &Path) -> Fallible<Self> {
        let shown = folder.display();
        let root = folder.canonicalize().map_err(|error| {
            format!(
                "cannot open the suite folder {shown}: {error}\n\
                 Get test262 with `espalier-conformance fetch --suite {shown}`, or name a checkout with --suite DIR."
            )
        })?;
        if let Some(missing) = missing_part(&root) {
            let near = [root.join("test262")].into_iter().chain(root.ancestors().map(Path::to_path_buf));
            let advice = match near.into_iter().find(|folder| missing_part(folder).is_none()) {
                Some(checkout) => format!("Try --suite {}", checkout.display()),
                None => "Name the top folder of a checkout with --suite DIR, or get one with \
                         `espalier-conformance fetch`."
                    .into(),
            };
            return Err(format!("{shown} is not a test262 checkout: it has no {missing}\n{advice}"));
        }
        let features = fs::read_to_string(root.join("features.txt")).ok().map(|text| Features::parse(&text));
        Ok(Self { root, features })
    }

    /// The file of a test. A test's name is its path under `test/`, with forward slashes.
    pub fn file(&self, name: &str) -> PathBuf {
        self.root.join("test").join(name)
    }

    /// The names of what the user's paths stand for. Each may start at `test/`, the suite or the working folder.
    /// No path stands for `test/` itself, whose name is empty.
    pub fn resolve(&self, paths: &[PathBuf]) -> Fallible<Vec<String>> {
        if paths.is_empty() {
            return Ok(vec![String::new()]);
        }
        let tests = self.file("").canonicalize().map_err(|error| cannot_read(&self.file(""), &error))?;
        let resolve = |path: &PathBuf| {
            let found = [tests.join(path), self.root.join(path), path.clone()].into_iter().find_map(|candidate| {
                let found = candidate.canonicalize().ok()?;
                let parts = found.strip_prefix(&tests).ok()?.iter().map(|part| part.to_string_lossy());
                Some(parts.collect::<Vec<_>>().join("/"))
            });
            found.ok_or_else(|| format!("there is no test or folder {} in {}", path.display(), tests.display()))
        };
        paths.iter().map(resolve).collect()
    }

    /// The names of the tests in these files and folders, sorted, and each once.
    pub fn list(&self, names: &[String]) -> Fallible<BTreeSet<String>> {
        let mut tests = files_under(&self.file(""), names)?;
        tests.retain(|name| name.ends_with(".js") && !name.contains("_FIXTURE"));
        Ok(tests)
    }

    /// The features that `features.txt` lists.
    pub fn listed_features(&self) -> impl Iterator<Item = &String> {
        self.features.iter().flat_map(|features| features.proposed.iter().chain(&features.standard))
    }

    /// The first of these features that is not yet standard.
    pub fn proposal_among<'a>(&self, features: &'a [String]) -> Option<&'a String> {
        let standard = &self.features.as_ref()?.standard;
        features.iter().find(|feature| !standard.contains(*feature))
    }

    /// Why a test is outside the core language, if it is.
    pub fn beyond_core(&self, name: &str, features: &[String]) -> Option<String> {
        if features.iter().any(|feature| feature == "Temporal") || name.starts_with("built-ins/Temporal/") {
            Some("Temporal".into())
        } else if features.iter().any(|feature| feature.starts_with("Intl")) || name.contains("intl402/") {
            Some("Intl".into())
        } else {
            self.proposal_among(features).map(|feature| format!("proposal {feature}"))
        }
    }
}

/// The paths from `root`, with forward slashes, of these files and of all that are in these folders.
pub fn files_under(root: &Path, names: &[String]) -> Fallible<BTreeSet<String>> {
    let mut files = BTreeSet::new();
    let mut pending: Vec<_> = names.iter().map(|name| (name.clone(), root.join(name).is_dir())).collect();
    while let Some((name, is_folder)) = pending.pop() {
        if !is_folder {
            files.insert(name);
            continue;
        }
        let folder = root.join(&name);
        for entry in fs::read_dir(&folder).map_err(|error| cannot_read(&folder, &error))? {
            let entry = entry.map_err(|error| cannot_read(&folder, &error))?;
            let inner = format!("{name}/{}", entry.file_name().to_string_lossy());
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            pending.push((inner.trim_start_matches('/').into(), is_folder));
        }
    }
    Ok(files)
}

fn missing_part(root: &Path) -> Option<&'static str> {
    ["test/", "harness/assert.js", "harness/sta.js"].into_iter().find(|part| !root.join(part).exists())
}

pub fn cannot_read(path: &Path, error: &std::io::Error) -> String {
    format!("cannot read {}: {error}", path.display())
}

pub fn read(path: &Path) -> Fallible<String> {
    fs::read_to_string(path).map_err(|error| cannot_read(path, &error))
}
