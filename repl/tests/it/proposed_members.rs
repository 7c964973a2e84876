//! How the host treats immutable buffers and the inherited `stack`, under `--proposals`.

use crate::sandbox::{Run, Sandbox};

fn run(program: &str) -> Run {
    Sandbox::with(&[("main.mjs", program), ("data.txt", "abcdefgh")]).run(&["--proposals", "main.mjs"])
}

#[test]
fn the_host_refuses_to_write_into_an_immutable_buffer() {
    let program = "import fs from 'node:fs'; import crypto from 'node:crypto'; import net from 'node:net';
        const bytes = Buffer.from(Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8).buffer.transferToImmutable());
        const fd = fs.openSync('data.txt'), file = await fs.promises.open('data.txt');
        const writes = {
            readSync: () => fs.readSync(fd, bytes), read: () => fs.read(fd, bytes, () => {}),
            readv: () => fs.readvSync(fd, [Buffer.alloc(1), bytes]), handle: () => file.read(bytes),
            random: () => globalThis.crypto.getRandomValues(bytes), randomFill: () => crypto.randomFillSync(bytes),
            encodeInto: () => new TextEncoder().encodeInto('x', bytes), write: () => bytes.write('x'),
            fill: () => bytes.fill(9), fillText: () => bytes.fill('xy'), copy: () => Buffer.alloc(1).copy(bytes),
            swap: () => bytes.swap16(), integer: () => bytes.writeUInt16LE(9), double: () => bytes.writeDoubleBE(9),
            onread: () => new net.Socket({ onread: { buffer: bytes, callback() {} } }),
            byob: () => new ReadableStream({ type: 'bytes' }).getReader({ mode: 'byob' }).read(bytes),
        };
        for (const [name, write] of Object.entries(writes)) {
            const error = await Promise.try(write).then(() => {}, (error) => error);
            if (!(error instanceof TypeError)) console.log(name, error);
        }
        await file.close();
        console.log(bytes.toString('hex'), fs.readFileSync(fd, 'utf8'));";
    run(program).prints(&["0102030405060708 abcdefgh"]);
}

#[test]
fn an_immutable_buffer_is_cloned_as_such_and_cannot_be_transferred() {
    let program = "const buffer = Uint8Array.of(1, 2).buffer.transferToImmutable();
        const copy = structuredClone(new Uint8Array(buffer));
        console.log(copy.join(), copy.buffer.immutable);
        try { structuredClone(buffer, { transfer: [buffer] }); } catch (error) { console.log(error.name); }
        console.log(buffer.byteLength);";
    run(program).prints(&["1,2 true", "DataCloneError", "2"]);
}

#[test]
fn the_inherited_stack_is_printed_cloned_and_reported() {
    let program = "import { inspect } from 'node:util'; import vm from 'node:vm'; import { once } from 'node:events';
        import { Worker } from 'node:worker_threads';
        function fail() { return new RangeError('no'); }
        const worker = new Worker('(function fail() { throw Error(); })()', { eval: true });
        const [far] = await once(worker, 'error');
        const shown = [inspect(fail()), structuredClone(fail()).stack, far.stack];
        console.log(shown.map((text) => text.includes('at fail')).join(), Object.hasOwn(fail(), 'stack'));
        try { vm.runInThisContext('null.x'); } catch (error) { console.log(Object.keys(error).length); }
        throw fail();";
    let run = run(program);
    run.ends(1, &["true,true,true false", "0"]);
    run.fails(1, &["RangeError: no", "at fail"]);
}
