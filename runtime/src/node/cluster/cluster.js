// @ts-check
'use strict';
// `node:cluster`, as far as packages ask it where they run: always in a primary process that has no workers.

const EventEmitter = require('events');

module.exports = Object.assign(new EventEmitter(), {
  isWorker: false,
  isMaster: true,
  isPrimary: true,
  workers: {},
  settings: {},
  SCHED_NONE: 1,
  SCHED_RR: 2,
  schedulingPolicy: 2,
});
