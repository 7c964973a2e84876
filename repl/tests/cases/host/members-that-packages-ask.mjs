// What packages ask before they choose how to run.
import cluster from 'node:cluster';
import domain from 'node:domain';
import inspector from 'node:inspector';
import { isSea } from 'node:sea';
import { startupSnapshot } from 'node:v8';

console.log(cluster.isPrimary, cluster.isWorker, domain.active, inspector.url(), isSea());
console.log(Boolean(startupSnapshot.isBuildingSnapshot()));
try {
  startupSnapshot.addSerializeCallback(() => {});
} catch (error) {
  console.log(error.code);
}
console.context().log('only a debugger sees this');
console.log(console.createTask('render').run(() => 'rendered'));
