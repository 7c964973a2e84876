// @ts-check
'use strict';
// `node:v8`: serialization, and what our own heap can say in V8's terms.

const { lackingError } = require('host/lacking');
const { checkType, codedError } = require('host/validate');

/** The heap is one space with no compiled code, so what V8 counts apart from it is zero. */
function getHeapStatistics() {
  const [used, limit, realms] = natives.heapFigures();
  return {
    total_heap_size: used,
    total_heap_size_executable: 0,
    total_physical_size: used,
    total_available_size: Math.max(limit - used, 0),
    used_heap_size: used,
    heap_size_limit: limit,
    malloced_memory: 0,
    peak_malloced_memory: 0,
    does_zap_garbage: 0,
    number_of_native_contexts: realms,
    number_of_detached_contexts: 0,
    total_global_handles_size: 0,
    used_global_handles_size: 0,
    external_memory: 0,
  };
}

function getHeapSpaceStatistics() {
  const [used, limit] = natives.heapFigures();
  return [
    {
      space_name: 'old_space',
      space_size: used,
      space_used_size: used,
      space_available_size: Math.max(limit - used, 0),
      physical_space_size: used,
    },
  ];
}

/**
 * The one flag that has a meaning here gives `gc()` to the contexts that are made afterwards.
 * @param {string} flags
 */
function setFlagsFromString(flags) {
  checkType(flags, 'flags', 'string');
  for (const flag of flags.split(/\s+/).filter(Boolean)) {
    const match = /^--(no[-_]?)?expose[-_]gc$/.exec(flag);
    if (!match) throw lackingError(`the flag ${flag} of v8.setFlagsFromString`);
    require('node/vm/contexts').exposeCollector(!match[1]);
  }
}

/**
 * @param {string} content
 * @returns {boolean}
 */
function isStringOneByteRepresentation(content) {
  checkType(content, 'content', 'string');
  return natives.isLatin1(content);
}

/** @returns {number} */
function cachedDataVersionTag() {
  return require('node/vm/cached_data').VERSION_TAG;
}

function refuseOutsideSnapshot() {
  throw codedError(Error, 'ERR_NOT_BUILDING_SNAPSHOT', 'Operation cannot be invoked when not building startup snapshot');
}

/** Packages ask it whether a snapshot is being built, and none ever is. */
const startupSnapshot = {
  addDeserializeCallback: refuseOutsideSnapshot,
  addSerializeCallback: refuseOutsideSnapshot,
  setDeserializeMainFunction: refuseOutsideSnapshot,
  isBuildingSnapshot: () => false,
};

module.exports = {
  cachedDataVersionTag,
  getHeapStatistics,
  getHeapSpaceStatistics,
  setFlagsFromString,
  ...require('node/v8/serialization'),
  isStringOneByteRepresentation,
  startupSnapshot,
};
