'use strict';
// The `stream/promises` module.

const { finished, isStream, runPipeline } = require('node/stream/pipeline');

exports.finished = (stream, options) =>
  new Promise((resolve, reject) => finished(stream, options, (error) => (error ? reject(error) : resolve())));

exports.pipeline = (...stages) =>
  new Promise((resolve, reject) => {
    const last = stages.at(-1);
    const isOptions = typeof last === 'object' && last !== null && !isStream(last) && !Array.isArray(last);
    const options = isOptions ? stages.pop() : {};
    const list = stages.length === 1 && Array.isArray(stages[0]) ? stages[0] : stages;
    runPipeline(list, options, (error, result) => (error ? reject(error) : resolve(result)));
  });
