// What the targets state their rules with.

export function expectSame(actual, expected, rule) {
  if (!Object.is(actual, expected)) throw new Error(`${rule}: got ${String(actual)}, expected ${String(expected)}`);
}

/** The result of `read`, or undefined if it refuses its text with a SyntaxError that gives a reason. */
export function unlessRefused(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof SyntaxError && error.message !== '') return undefined;
    throw error;
  }
}
