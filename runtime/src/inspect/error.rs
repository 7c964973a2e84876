//! The text that stands for an error: its stack, named for its class and trimmed against that of its cause.

use espalier_engine::{Completion, Object, PropertyKey, Value, key};

use super::naming::Identity;
use super::style::Style;
use super::text::hang;
use super::{Inspector, string_of};
use crate::host::grants::Grant;
use crate::host::modules::original;

const FRAME_START: &str = "\n    at";
/// Fewer shared frames than this are not worth folding.
const SHORTEST_FOLD: usize = 4;

impl Inspector<'_> {
    /// Whether it is an error, or inherits from `Error.prototype` as those of older libraries do.
    pub(super) fn is_error(&mut self, object: &Object) -> Completion<bool> {
        if object.is_error() {
            return Ok(true);
        }
        let class = original(self.cx, "Error")?;
        self.is_instance(object, class.as_value())
    }

    /// Also drops from `keys` what the stack already says, and adds `cause` and `errors`.
    pub(super) fn error_label(
        &mut self,
        error: &Object,
        identity: &Identity,
        keys: &mut Vec<PropertyKey>,
    ) -> Completion<String> {
        let stack = self.stack_of(error)?;
        for key in [key!("name"), key!("message"), key!("stack")] {
            if !self.options.show_hidden && keys.contains(key) && stack.contains(&self.text_at(error, key)?) {
                keys.retain(|other| other != key);
            }
        }
        let errors = self.get_quietly(error, key!("errors"))?;
        let has_errors = errors.as_object().map_or(Ok(false), |errors| errors.is_array(self.cx))?;
        for (key, is_shown) in
            [(key!("cause"), error.has_property(self.cx, key!("cause"))?), (key!("errors"), has_errors)]
        {
            if is_shown && !keys.contains(key) {
                keys.push(key.clone());
            }
        }

        let name = self.text_or(error, key!("name"), "Error")?;
        let stack = with_class_name(stack, &name, identity);
        // The message may itself hold something that looks like a frame.
        let message = self.text_or(error, key!("message"), "")?;
        let heading = stack.find(&message).filter(|&at| at > 0).map_or(0, |at| at + message.len());
        let Some(frames_at) = stack[heading..].find(FRAME_START).map(|at| at + heading) else {
            return Ok(hang(format!("[{stack}]"), self.indent));
        };
        let mut frames: Vec<_> = stack[frames_at + 1..].split('\n').map(str::to_owned).collect();
        self.fold_shared_frames(error, &mut frames)?;
        if self.options.colors {
            let folder = Grant::Environment.is_given(self.cx).then(std::env::current_dir).and_then(Result::ok);
            let folder = folder.map(|path| format!("{}/", path.display()));
            frames = frames.iter().map(|frame| self.paint_frame(frame, folder.as_deref())).collect();
        }
        Ok(hang(format!("{}\n{}", &stack[..frames_at], frames.join("\n")), self.indent))
    }

    fn stack_of(&mut self, error: &Object) -> Completion<String> {
        let stack = self.get_quietly(error, key!("stack"))?;
        if stack.to_boolean() {
            return string_of(self.cx, &stack);
        }
        let (name, message) = (self.text_or(error, key!("name"), "Error")?, self.text_or(error, key!("message"), "")?);
        Ok(if name.is_empty() || message.is_empty() { name + &message } else { format!("{name}: {message}") })
    }

    /// A getter that throws must not hide the error that is being reported.
    fn get_quietly(&mut self, error: &Object, key: &PropertyKey) -> Completion<Value> {
        Ok(self.cx.attempt(|cx| error.get(cx, key))?.unwrap_or_default())
    }

    fn text_or(&mut self, error: &Object, key: &PropertyKey, default: &str) -> Completion<String> {
        let value = self.get_quietly(error, key)?;
        if value.is_undefined() { Ok(default.into()) } else { string_of(self.cx, &value) }
    }

    fn text_at(&mut self, error: &Object, key: &PropertyKey) -> Completion<String> {
        self.text_or(error, key, "undefined")
    }

    /// Replaces the middle of the first long run of frames that the error's cause has too.
    fn fold_shared_frames(&mut self, error: &Object, frames: &mut Vec<String>) -> Completion<()> {
        let Some(cause) = self.get_quietly(error, key!("cause"))?.into_object() else { return Ok(()) };
        if !self.is_error(&cause)? {
            return Ok(());
        }
        let stack = self.stack_of(&cause)?;
        let Some(start) = stack.find(FRAME_START) else { return Ok(()) };
        let theirs: Vec<_> = stack[start + 1..].split('\n').collect();
        let run = (0..frames.len()).find_map(|ours| {
            let from = theirs.iter().position(|frame| *frame == frames[ours])?;
            let length = frames[ours..].iter().zip(&theirs[from..]).take_while(|(a, b)| a == *b).count();
            (length >= SHORTEST_FOLD).then(|| ours + 1..ours + length - 1)
        });
        if let Some(run) = run {
            let note = format!("    ... {} lines matching cause stack trace ...", run.len());
            frames.splice(run, [self.palette.paint(note, Style::Undefined)]);
        }
        Ok(())
    }

    /// Dims the runtime's own frames and the working folder, and underlines the names of packages.
    fn paint_frame(&self, frame: &str, folder: Option<&str>) -> String {
        let dim = |text: &str| self.palette.paint(text, Style::Undefined);
        if frame.contains("(node:") || frame.starts_with("    at node:") {
            return dim(frame);
        }
        let mut parts = frame.split("node_modules/");
        let mut frame = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let slashes = usize::from(part.starts_with('@'));
            let (package, rest) = part.split_at(part.match_indices('/').nth(slashes).map_or(0, |(at, _)| at));
            frame += &format!("node_modules/{}{rest}", self.palette.paint(package, Style::Module));
        }
        let Some((at, folder)) = folder.and_then(|folder| Some((frame.find(folder)?, folder))) else { return frame };
        let (before, rest) = (frame[..at].trim_end_matches("file://"), &frame[at + folder.len()..]);
        match before.strip_suffix('(').zip(rest.strip_suffix(')')) {
            Some((before, rest)) => [before, &dim(&frame[before.len()..at + folder.len()]), rest, &dim(")")].concat(),
            None => [before, &dim(&frame[before.len()..at + folder.len()]), rest].concat(),
        }
    }
}

/// Puts the error's class at the head of a stack that starts with a usual name.
fn with_class_name(stack: String, name: &str, identity: &Identity) -> String {
    let heading = stack.split([':', '\n']).next().unwrap_or_default();
    let heading = match identity.class {
        Some(_) if heading == name && name.ends_with("Error") => heading,
        Some(_) => return stack,
        None if heading.starts_with(|c: char| c.is_ascii_uppercase()) => heading,
        None => "",
    };
    let (class, rest) =
        (identity.title(if heading.is_empty() { "Error" } else { heading }, None), &stack[heading.len()..]);
    if class.contains(name) { class + rest } else { format!("{class} [{name}]{rest}") }
}
