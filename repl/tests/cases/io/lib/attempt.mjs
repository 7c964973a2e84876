const describe = (error) => `${error.name} ${error.code}: ${error.message}`;

/** Prints what each function gives or throws. */
export function attempt(...works) {
  for (const work of works) {
    try {
      console.log(work());
    } catch (error) {
      console.log(describe(error));
    }
  }
}

/** The same for asynchronous functions, one after another. */
export async function settle(...works) {
  for (const work of works) {
    try {
      console.log(await work());
    } catch (error) {
      console.log(describe(error));
    }
  }
}

export async function collect(iterable, pick = (value) => value) {
  const values = [];
  for await (const value of iterable) values.push(pick(value));
  return values;
}
