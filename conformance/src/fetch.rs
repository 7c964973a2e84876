//! `fetch`: gets one commit of test262 with git.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::suite::Suite;
use crate::{Fallible, Finding};

pub const REPOSITORY: &str = "https://github.com/tc39/test262.git";
/// The commit that the expectations are for.
pub const PINNED_COMMIT: &str = "be13516fb6441b950ba8a3df97eb34062c186972";
/// The `suiteDigest` in a JSON report of that commit, by which a copy without `.git` is known.
pub const PINNED_DIGEST: &str = "8e55dc8918ca1413";

pub fn fetch(folder: &Path, repository: &str, commit: &str) -> Fallible<Finding> {
    let shown = folder.display();
    let is_empty = fs::read_dir(folder).map_or(!folder.exists(), |mut entries| entries.next().is_none());
    if is_empty {
        fs::create_dir_all(folder).map_err(|error| format!("cannot create {shown}: {error}"))?;
        git(folder, &["init", "--quiet"])?;
        // Some tests are about line endings.
        git(folder, &["config", "core.autocrlf", "false"])?;
    }
    let head = git(folder, &["rev-parse", "--verify", "HEAD"]).ok();
    // A repository with no commit is what a fetch that failed leaves behind.
    if !folder.join(".git").exists() || (head.is_some() && Suite::open(folder).is_err()) {
        return Err(format!(
            "{shown} exists, and is not a git checkout of test262\nName a new folder with --suite DIR."
        ));
    }
    if head.as_deref() != Some(commit) {
        // Git runs inside the folder, from where a relative path would lead elsewhere.
        let local = Path::new(repository).canonicalize().ok().map(|path| path.to_string_lossy().into_owned());
        eprintln!("Fetching {commit} from {repository}");
        git(folder, &["fetch", "--quiet", "--depth=1", "--", local.as_deref().unwrap_or(repository), commit])?;
        git(folder, &["checkout", "--quiet", "--detach", "FETCH_HEAD"])?;
    }
    Suite::open(folder)?;
    Ok(Finding { text: format!("{shown} holds test262 at {commit}.\n"), is_good: true })
}

/// Runs git on the repository in `folder`, never on one around it, and gives what it printed.
pub fn git(folder: &Path, arguments: &[&str]) -> Fallible<String> {
    let mut command = Command::new("git");
    command.arg("-C").arg(folder).args(["--git-dir=.git", "--work-tree=."]).args(arguments).stdin(Stdio::null());
    let output = command.output().map_err(|error| format!("cannot run git, which `fetch` needs: {error}"))?;
    if output.status.success() {
        Ok(String::from_utf8_lossy(&output.stdout).trim().into())
    } else {
        Err(format!("`git {}` failed: {}", arguments.join(" "), String::from_utf8_lossy(&output.stderr).trim()))
    }
}
