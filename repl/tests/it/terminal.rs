//! The REPL and scripts, through a pseudo-terminal.
#![cfg(unix)]

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{LocalFlags, tcgetattr};

use crate::sandbox::{Sandbox, espalier};

/// The editor writes this when it starts to read.
const READY: &str = "\x1b[?2004h";

struct Terminal {
    child: Child,
    keyboard: File,
    output: Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    fn open(sandbox: &Sandbox, colors: bool) -> Self {
        let mut terminal = Self::start(sandbox, colors, &[]);
        terminal.expect(READY);
        terminal
    }

    fn start(sandbox: &Sandbox, colors: bool, arguments: &[&str]) -> Self {
        let size = nix::pty::Winsize { ws_row: 40, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        let pty = nix::pty::openpty(&size, None).unwrap();
        let end = || pty.slave.try_clone().unwrap();
        let mut command = espalier();
        command.env("TERM", "xterm").env("NO_COLOR", if colors { "" } else { "1" });
        command.env_remove("ESPALIER_HISTORY").env("XDG_STATE_HOME", sandbox.path());
        let child = command
            .args(arguments)
            .current_dir(sandbox.path())
            .stdin(end())
            .stdout(end())
            .stderr(end())
            .spawn()
            .unwrap();
        let (keyboard, (sender, output)) = (File::from(pty.master), channel());
        let mut screen = keyboard.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = screen.read(&mut bytes) {
                drop(sender.send(bytes[..count].to_vec()));
            }
        });
        Self { child, keyboard, output, unread: String::new() }
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits for `text`, and gives what came before it.
    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        loop {
            if let Some((before, after)) = self.unread.split_once(text) {
                let before = before.to_owned();
                self.unread = after.into();
                return before;
            }
            let Ok(bytes) = self.output.recv_timeout(Duration::from_secs(60)) else {
                panic!("no {text:?} in {:?}", self.unread)
            };
            self.unread += &String::from_utf8_lossy(&bytes);
        }
    }

    /// Presses keys that end in an entry, and waits for its result and the next prompt.
    #[track_caller]
    fn gives(&mut self, keys: &str, result: &str) {
        self.press(keys).expect(&format!("\n{result}\r\n"));
        self.expect(READY);
    }

    /// What the terminal does for Ctrl-C while no line is being edited.
    fn signal_interrupt(&mut self) {
        kill(nix::unistd::Pid::from_raw(self.child.id() as i32), Signal::SIGINT).unwrap();
        self.expect("interrupted");
        self.expect(READY);
    }

    fn status(&mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        drop(self.child.kill());
        drop(self.child.wait());
    }
}

#[test]
fn entries_span_lines_and_can_be_pasted() {
    let sandbox = Sandbox::with(&[]);
    let mut terminal = Terminal::open(&sandbox, false);
    terminal.gives("(function () {\rreturn 6 * 7\r})()\r", "42");
    terminal.gives("\x1b[200~const a = [3];\na\n  .map((n) => n * 3)\x1b[201~\r", "[ 9 ]");
    assert_eq!(terminal.press("\x04").status(), Some(0));
}

#[test]
fn the_line_is_highlighted_and_brackets_are_matched() {
    let sandbox = Sandbox::with(&[]);
    Terminal::open(&sandbox, true)
        .press("new (1)")
        .expect("\x1b[35mnew\x1b[0m \x1b[1;4;36m(\x1b[0m\x1b[33m1\x1b[0m\x1b[1;4;36m)");
}

#[test]
fn tab_completes_without_running_getters_or_traps() {
    let sandbox = Sandbox::with(&[]);
    let mut terminal = Terminal::open(&sandbox, false);
    terminal.gives("let ran = 0; const basket = { inner: { total: 5 }, get lazy() { return { x: ++ran } } }; 1\r", "1");
    terminal.gives("const spy = new Proxy({}, new Proxy({}, { get() { ran++ } })); 2\r", "2");
    terminal.gives("bask\t.inn\t.tot\t\r", "5");
    terminal.gives("basket.lazy.x\t\x15spy.x\t\x15spy.a.x\t\x15ran\r", "0");
    terminal.press(".hel\t\r").expect("Draw the prototype chain");
}

#[test]
fn a_timer_prints_above_the_line_being_edited() {
    let sandbox = Sandbox::with(&[]);
    let mut terminal = Terminal::open(&sandbox, false);
    let flag = sandbox.path().join("go");
    let wait = format!(
        "const t = setInterval(() => fs.existsSync({flag:?}) && (clearInterval(t), console.log('ti' + 'ck')), 5); 1\r"
    );
    terminal.gives(&wait, "1");
    terminal.press("40 +").expect("+");
    sandbox.write("go", "");
    terminal.expect("tick\r\n");
    terminal.expect("> 40 +");
    terminal.gives(" 2\r", "42");
}

#[test]
fn ctrl_c_stops_a_loop_or_an_await_and_keeps_the_state() {
    let sandbox = Sandbox::with(&[]);
    let mut terminal = Terminal::open(&sandbox, false);
    terminal.gives("let kept = 7\r", "undefined");
    for endless in ["for (;;);", "await new Promise(() => {})"] {
        terminal.press(&format!("console.log('be' + 'gun'); {endless}\r")).expect("begun");
        terminal.signal_interrupt();
    }
    terminal.press("setTimeout(() => { console.log('be' + 'gun'); for (;;); }, 300); 0\r").expect("begun");
    terminal.press("\x03").expect("interrupted");
    terminal.expect(READY);
    terminal.press("half a line\x03").expect(READY);
    terminal.gives("kept\r", "7");
    terminal.press("\x03").expect("press Ctrl-C again");
    terminal.expect(READY);
    assert_eq!(terminal.press("\x03").status(), Some(0));
}

#[test]
fn leaving_from_a_timer_restores_the_terminal() {
    let sandbox = Sandbox::with(&[]);
    let mut terminal = Terminal::open(&sandbox, false);
    let flag = sandbox.path().join("go");
    terminal.gives(&format!("setInterval(() => fs.existsSync({flag:?}) && process.exit(4), 5); 1\r"), "1");
    sandbox.write("go", "");
    assert_eq!(terminal.status(), Some(4));
    assert!(tcgetattr(&terminal.keyboard).unwrap().local_flags.contains(LocalFlags::ECHO));
}

#[test]
fn two_repls_keep_each_others_history() {
    let sandbox = Sandbox::with(&[]);
    let (mut first, mut second) = (Terminal::open(&sandbox, false), Terminal::open(&sandbox, false));
    first.gives("10 + 1\r", "11");
    second.gives("[20,\r2]\r", "[ 20, 2 ]");
    first.gives("30 + 3\r", "33");
    let stored = std::fs::read_to_string(sandbox.path().join("espalier/history")).unwrap();
    assert_eq!(stored, "#V2\n10 + 1\n[20,\\n2]\n30 + 3\n");
    Terminal::open(&sandbox, false).gives("\x1b[A\x1b[A\r", "[ 20, 2 ]");
}

#[test]
fn a_scripts_raw_mode_is_undone_however_it_ends() {
    let endings =
        ["process.stdin.pause()", "process.exit(2)", "throw 1", "process.kill(process.pid)", "process.abort()"];
    for ending in endings {
        let sandbox = Sandbox::with(&[]);
        let code = format!("process.stdin.setRawMode(true).on('data', () => {{ {ending} }}); console.log('raw')");
        let mut terminal = Terminal::start(&sandbox, false, &["-e", &code]);
        let echoes =
            |terminal: &Terminal| tcgetattr(&terminal.keyboard).unwrap().local_flags.contains(LocalFlags::ECHO);
        terminal.expect("raw");
        assert!(!echoes(&terminal), "{ending}");
        terminal.press("x").status();
        assert!(echoes(&terminal), "{ending}");
    }
}

#[test]
fn a_script_edits_a_line_and_knows_the_terminals_size() {
    let code = "const lines = require('readline').createInterface(process.stdin, process.stdout);
        lines.question(`${process.stdout.getWindowSize()}? `, (answer) => (console.log([answer]), lines.close()));";
    let sandbox = Sandbox::with(&[]);
    let mut terminal = Terminal::start(&sandbox, false, &["-e", code]);
    terminal.expect("200,40? ");
    terminal.press("ac\x1b[Db\r").expect("[ 'abc' ]");
    assert_eq!(terminal.status(), Some(0));
}

#[test]
fn ctrl_c_interrupts_the_repl_during_and_after_a_scripts_listening() {
    let sandbox = Sandbox::with(&[]);
    let mut terminal = Terminal::open(&sandbox, false);
    for change in ["on('SIGINT', Object)", "off('SIGINT', Object)"] {
        terminal.press(&format!("process.{change}; console.log('loop' + 'ing'); for (;;);\r")).expect("looping");
        terminal.signal_interrupt();
    }
}
