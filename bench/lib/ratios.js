// Espalier's figures as ratios of a peer's. A row is a program with its `results` under each engine's name.

/** An engine's figures for a row, if it ran it correctly. */
export const figures = (row, engine) => (row?.results[engine]?.fault ? undefined : row?.results[engine]);

// Both are NaN where a figure is missing, and so is any mean of them: a failure never improves a mean.
export const speedRatio = (row, peer) => figures(row, peer)?.time / figures(row, 'espalier')?.time;
export const memoryRatio = (row, peer) => figures(row, 'espalier')?.peak / figures(row, peer)?.peak;

/** Whether a row counts in a mean against a peer: it does unless Espalier ran it and the peer is not able to. */
export const counts = (row, peer) => !(row?.results[peer]?.isUnable && figures(row, 'espalier'));

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
