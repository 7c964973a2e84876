/** Prints what each action returns, or the name, the code and the message of what it throws. */
export function attempt(...actions) {
  for (const action of actions) {
    try {
      console.log(action());
    } catch (error) {
      console.log(`${error.name} ${error.code}: ${error.message}`);
    }
  }
}
