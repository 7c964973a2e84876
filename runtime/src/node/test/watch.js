// @ts-check
'use strict';
// Runs test files again when they change, or a file that they have loaded, and runs new ones as they appear.

const { FileWatcher } = require('node/watch/files');
const path = require('path');
const { AbortController } = require('web/events/abort');

/**
 * It ends when the run's signal is aborted.
 * @param {import('./run').Run} job
 * @param {import('./root').Sink} emit
 */
async function watch(job, emit) {
  const { signal } = job.options;
  /** @type {Map<string, Set<string>>} For each file, the test files that have loaded it. */
  const dependents = new Map();
  let known = new Set(job.listFiles());
  let due = new Set(known);
  let round = new AbortController();
  let wake = () => {};

  const watcher = new FileWatcher((/** @type {Set<string>} */ changed) => {
    const present = new Set(job.listFiles());
    const affected = [...changed].flatMap((file) => [...(dependents.get(file) ?? [])]);
    const more = new Set(affected).intersection(present).union(present.difference(known));
    known = present;
    if (more.size === 0) return;
    // The files that the change cuts short get another run too.
    const unfinished = job.root?.children.filter((task) => !task.isFinished).map((task) => task.name);
    due = due.union(more).union(new Set(unfinished)).intersection(present);
    round.abort();
    wake();
  });
  /** @type {(loaded: string, test: string) => void} */
  const depend = (loaded, test) => {
    dependents.set(loaded, (dependents.get(loaded) ?? new Set()).add(test));
    watcher.addFile(loaded);
  };
  const stop = () => {
    round.abort();
    wake();
  };
  job.launch.onLoad = depend;
  if (!job.options.files) watcher.addTree(job.cwd, ['node_modules', '.git']);
  signal?.addEventListener('abort', stop);
  try {
    while (!signal?.aborted) {
      const files = [...due].sort();
      [due, round] = [new Set(), new AbortController()];
      for (const file of files) depend(path.resolve(job.cwd, file), file);
      await job.runApart(files, emit, round.signal);
      if (due.size === 0) emit('test:watch:drained', undefined);
      if (due.size === 0 && !signal?.aborted) await new Promise((resolve) => (wake = () => resolve(undefined)));
      if (!signal?.aborted) emit('test:watch:restarted', undefined);
    }
  } finally {
    signal?.removeEventListener('abort', stop);
    watcher.close();
  }
}

module.exports = { watch };
