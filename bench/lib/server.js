// The `server` mode: a hello-world server's requests a second, 1,000 connections at once, and its memory over time.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { prepareEngines } from './engines.js';
import { send, withConnections } from './load.js';
import { median } from './measure.js';
import { Failure, bench } from './system.js';
import { megabytes, publish, table, times } from './tables.js';

const PROGRAM = { kind: 'module', file: join(bench, 'harness/hello-server.mjs') };
const CONNECTIONS = 50;
const CROWD = 1000;
/** The memory is read this many times, at even steps. */
const SAMPLES = 40;
/** Memory is flat if the last quarter of the requests needs at most this much of what the first did. */
const MOST_GROWTH = 1.1;

const residentSize = (pid) => 1024 * Number(execFileSync('ps', ['-o', 'rss=', '-p', `${pid}`]));

/** Runs `work` on a new server of this engine's. */
async function withServer(engine, work) {
  const [command, ...args] = engine.command(PROGRAM);
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const [port] = await Promise.race([once(child.stdout, 'data'), once(child, 'close').then(() => [])]);
    if (!port) throw new Failure(`the server did not start on ${engine.label}`);
    return await work(Number(`${port}`), child.pid);
  } finally {
    child.kill();
  }
}

const measureRate = (engine, { requests, timeout }) =>
  withServer(engine, (port) =>
    withConnections(port, CONNECTIONS, async (sockets) => {
      const count = Math.max(CONNECTIONS, Math.round(requests / 5));
      await send(sockets, Math.max(CONNECTIONS, count / 10), timeout);
      return count / (await send(sockets, count, timeout));
    }),
  );

/** The resident size when each of the crowd has been answered three times, and is still connected. */
const measureCrowd = (engine, { timeout }) =>
  withServer(engine, (port, pid) =>
    withConnections(port, CROWD, async (sockets) => {
      for (let round = 0; round < 3; round++) await send(sockets, CROWD, timeout);
      return residentSize(pid);
    }),
  );

/**
 * The resident size of a new server, and then the largest in the first quarter of the requests and in the last. Half as
 * many requests come first, since a heap takes its lasting size only at its first full collection.
 */
const measureMemory = (engine, { requests, timeout }) =>
  withServer(engine, (port, pid) =>
    withConnections(port, CONNECTIONS, async (sockets) => {
      const sizes = [];
      while (sizes.length < 1.5 * SAMPLES) {
        await send(sockets, Math.max(CONNECTIONS, requests / SAMPLES), timeout);
        sizes.push(residentSize(pid));
      }
      const warm = sizes.slice(-SAMPLES);
      return [sizes[0], Math.max(...warm.slice(0, SAMPLES / 4)), Math.max(...warm.slice(-SAMPLES / 4))];
    }),
  );

export async function server(options) {
  const engines = prepareEngines(options, [PROGRAM]);
  const results = engines.map((engine) => ({ engine, rates: [] }));
  async function forEach(what, measure) {
    for (const result of results.filter(({ fault }) => !fault)) {
      console.error(`${what}: ${result.engine.label}`);
      await measure(result).catch((error) => {
        if (error instanceof Failure) throw error;
        result.fault = `${result.engine.label} failed at ${what}: ${error.message}.`;
      });
    }
  }
  for (let round = 0; round < options.runs; round++) {
    await forEach('speed', async (result) => result.rates.push(await measureRate(result.engine, options)));
  }
  await forEach('connections', async (result) => (result.crowd = await measureCrowd(result.engine, options)));
  await forEach('memory', async (result) => (result.memory = await measureMemory(result.engine, options)));

  const find = (name) => results.find(({ engine, fault }) => engine.name === name && !fault);
  const ratioOf = ({ rates }) => find('node') && median(rates) / median(find('node').rates);
  const rows = results.map((result) => {
    const { engine, rates, crowd, memory, fault } = result;
    if (fault) return [engine.label, 'failed', '', '', '', '', '', ''];
    const speed = [median(rates).toFixed(0), find('node') ? times(ratioOf(result)) : '-'];
    return [engine.label, ...speed, megabytes(crowd), ...memory.map(megabytes), times(memory[2] / memory[1])];
  });
  const faults = results.flatMap(({ fault }) => fault ?? []);
  const ours = find('espalier');
  if (ours && ratioOf(ours) < 1) faults.push('Espalier answers fewer requests a second than its peer.');
  if (ours && ours.memory[2] > ours.memory[1] * MOST_GROWTH) faults.push("Espalier's memory is not flat.");
  const sizes = [`${CROWD} connections`, 'new server', 'first quarter', 'last quarter'];
  const head = ['engine', 'requests/s', 'to Node', ...sizes, 'growth'];
  const method =
    `Speed on ${CONNECTIONS} connections, as the median of ${options.runs} × ${Math.round(options.requests / 5)} ` +
    `requests; largest resident size in the quarters of ${options.requests} requests.`;
  publish([table(head, rows), ...faults], { ...options, method });
  return faults.length === 0;
}
