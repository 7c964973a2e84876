'use strict';
// Runs a file operation in any of its three forms.
//
// An operation is a generator. It yields `[name, ...arguments]` for each call to the system, and gets the result back or
// has the error thrown into it. In the asynchronous forms it may also yield a promise.

const { nextTick } = require('host/loop');

function runSync(operation) {
  let step = operation.next();
  while (!step.done) {
    if (!Array.isArray(step.value)) {
      throw require('host/validate').codedError(
        TypeError,
        'ERR_INVALID_RETURN_VALUE',
        'A blocking call cannot wait for a promise',
      );
    }
    let result;
    try {
      result = natives.run(...step.value);
    } catch (error) {
      step = operation.throw(error);
      continue;
    }
    step = operation.next(result);
  }
  return step.value;
}

/** What the operation throws before its first call, which is a bad argument, is thrown from here. */
function runAsync(operation, onResult, onError) {
  function resume(failure, result) {
    let step;
    try {
      step = failure ? operation.throw(failure) : operation.next(result);
    } catch (error) {
      return onError(error);
    }
    return step.done ? onResult(step.value) : request(step.value);
  }
  function request(call) {
    try {
      if (Array.isArray(call)) natives.start(resume, ...call);
      else
        call.then(
          (result) => nextTick(resume, null, result),
          (error) => nextTick(resume, error),
        );
    } catch (error) {
      nextTick(resume, error);
    }
  }
  let first;
  try {
    first = operation.next();
  } catch (error) {
    if (error?.name !== 'AbortError') throw error;
    return nextTick(onError, error);
  }
  return first.done ? nextTick(onResult, first.value) : request(first.value);
}

const runPromise = (operation) => new Promise((resolve, reject) => runAsync(operation, resolve, reject));

const constants = natives.constants();
for (const [name, value] of Object.entries({ EXCL: 1, FICLONE: 2, FICLONE_FORCE: 4 })) {
  constants[`COPYFILE_${name}`] = constants[`UV_FS_COPYFILE_${name}`] = value;
}
'UNKNOWN FILE DIR LINK FIFO SOCKET CHAR BLOCK'.split(' ').forEach((name, at) => (constants[`UV_DIRENT_${name}`] = at));
// These mean something only on Windows.
for (const name of 'FILEMAP TEMPORARY SHORT_LIVED SEQUENTIAL RANDOM'.split(' ')) constants[`UV_FS_O_${name}`] = 0;
Object.assign(constants, { UV_FS_SYMLINK_DIR: 1, UV_FS_SYMLINK_JUNCTION: 2 });

module.exports = { constants, runAsync, runPromise, runSync };
