// Name look-ups that stay on this machine, and the machine's interfaces, priorities and constants.
import dns from 'node:dns';
import os from 'node:os';
import { promisify } from 'node:util';

console.log(await dns.promises.lookup('localhost', 4), await promisify(dns.lookup)('::1', { all: true }));
dns.setDefaultResultOrder('ipv4first');
console.log(dns.promises.getDefaultResultOrder(), (await dns.promises.lookup('localhost')).family, dns.NOTFOUND);
console.log(Object.keys(await dns.promises.lookupService('127.0.0.1', 22)));

for (const attempt of [
  () => dns.lookup('localhost', { family: 5 }, () => {}),
  () => dns.lookup('localhost', { hints: -1 }, () => {}),
  () => dns.lookup('local\0host', () => {}),
  () => dns.lookup('localhost'),
  () => dns.lookupService('127.0.0.1', 65536, () => {}),
  () => dns.setDefaultResultOrder('any'),
  () => os.setPriority(20),
  () => os.getPriority(2 ** 31 - 1),
]) {
  try {
    attempt();
  } catch (error) {
    console.log(error.name, error.code, error.info?.code);
  }
}

const entries = Object.values(os.networkInterfaces()).flat();
console.log(entries.find(({ address }) => address === '127.0.0.1'));
os.setPriority(os.constants.priority.PRIORITY_LOW);
console.log(os.getPriority(), Object.keys(os.constants), os.constants.errno.ENOENT, os.constants.signals.SIGKILL);
