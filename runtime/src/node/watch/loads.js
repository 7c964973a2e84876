// @ts-check
'use strict';
// Reads what a supervised process tells of the files that it loads.
//
// With `ESPALIER_SUPERVISOR` set to its parent's pid, the command writes the path of each such file, and a zero byte, to
// descriptor 3.

/**
 * Hands over a stream's text in pieces that end with `separator`. The last may lack that.
 * @param {any} stream
 * @param {string} separator
 * @param {(piece: string) => void} take
 */
function readPieces(stream, separator, take) {
  let rest = '';
  stream.setEncoding('utf8');
  stream.on('data', (/** @type {string} */ text) => {
    const pieces = text.split(separator);
    pieces[0] = rest + pieces[0];
    rest = /** @type {string} */ (pieces.pop());
    for (const piece of pieces) take(piece + separator);
  });
  stream.on('end', () => rest && take(rest));
}

/** @type {(child: any, take: (file: string) => void) => void} */
function listenForLoads(child, take) {
  readPieces(child.stdio[3], '\0', (piece) => take(piece.slice(0, -1)));
}

module.exports = { listenForLoads, readPieces };
