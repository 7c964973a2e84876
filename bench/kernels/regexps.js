// Regular expressions on a log: named groups, replacing, splitting, testing and a sticky tokeniser.
const log = sequence(500, 1e6)
  .map((n) => `2024-0${1 + (n % 9)}-1${n % 10} GET /users/${n}?page=${n % 7} ` +
    `${n % 5 ? 200 : 404} user${n % 97}@example.org`)
  .join('\n');
const entry = /^(?<date>\d{4}-\d\d-\d\d) (?<verb>[A-Z]+) (?<path>\S+) (?<status>\d{3})/gm;
const token = /\s+|\d+|[a-z]+|[^\s\w]/iy;

measure({ rounds: 30, expected: 172694 }, () => {
  let sum = 0;
  for (const { groups } of log.matchAll(entry)) sum += groups.path.length + Number(groups.status);
  sum += log.replace(/(\w+)@([\w.]+)/g, (_, user, host) => `${user.length} at ${host}`).length;
  sum += log.split(/\r?\n/).filter((line) => /\b404\b/.test(line)).length;
  while (token.exec(log)) sum++;
  return sum;
});
