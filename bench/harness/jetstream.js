// Precedes each JetStream workload, and gives it what JetStream's own driver would.

/** Sets up the globals that a workload expects, and gives the function that runs its `Benchmark` class. */
globalThis.prepareJetStream = ({ rounds, resources, hasFixedRandom }) => {
  // A workload may replace the console.
  const report = console.log.bind(console);
  // Some workloads check their results with `assert`, which on a host's console only prints.
  globalThis.console = {
    log: report,
    warn: report,
    error: report,
    assert(holds, message = 'an assertion failed') {
      if (!holds) throw new Error(message);
    },
  };
  globalThis.self = globalThis;
  globalThis.performance ??= { now: Date.now };
  globalThis.JetStream = {
    preload: Object.fromEntries(Object.keys(resources).map((name) => [name, name])),
    async getString(name) {
      if (!Object.hasOwn(resources, name)) throw new Error(`there is no preloaded file ${name}`);
      return resources[name];
    },
  };
  let state = 1;
  if (hasFixedRandom) Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647;

  return async (Benchmark) => {
    try {
      const benchmark = new Benchmark({ iterationCount: rounds });
      await benchmark.init?.();
      for (let round = 0; round < rounds; round++) {
        await benchmark.prepareForNextIteration?.();
        state = 1;
        await benchmark.runIteration(round);
      }
      benchmark.validate?.(rounds);
      report('ok');
    } catch (error) {
      report(`${error}`);
    }
  };
};
