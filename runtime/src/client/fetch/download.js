// @ts-check
'use strict';
// The body of a response to `fetch`, on its way from the socket, through its decoders, to a `ReadableStream`.

const { causeOf, failure } = require('client/fetch/failure');
const { Queue } = require('host/queue');
const { ReadableStream } = require('web/streams/readable_stream');

/** So much is read before it is asked for, so that a short body frees its connection even if nobody reads it. */
const READ_AHEAD = 65536;
const MOST_CODINGS = 5;
const KNOWN_CODINGS = ['gzip', 'x-gzip', 'deflate', 'br', 'zstd'];

/** Closes the connections of bodies that the script has let go of. */
const abandoned = new FinalizationRegistry((/** @type {Download} */ download) => download.cancel());

/** It holds its stream only weakly, since the socket holds it. */
class Download {
  #request;
  #signal;
  #chunks = new Queue();
  #size = 0;
  #longestSilence = 0;
  #hasEnded = false;
  /** @type {{ reason: unknown } | undefined} */
  #failure;
  /** @type {((value?: unknown) => void) | undefined} */
  #wake;

  /**
   * @param {any} request
   * @param {any} response
   * @param {any} signal
   */
  constructor(request, response, signal) {
    this.#request = request;
    this.#signal = signal;
    this.response = response;
    response.on('data', (/** @type {Uint8Array} */ chunk) => {
      this.#chunks.push(chunk);
      this.#size += chunk.length;
      if (this.#size > READ_AHEAD && !response.complete) this.#pause();
      this.#wake?.();
    });
    response.on('end', () => {
      this.#hasEnded = true;
      this.#wake?.();
    });
    response.on('error', (/** @type {Error} */ error) => this.fail(causeOf(error)));
    this.#hold(false);
  }

  /** The wait is now the script's, so the server's silence does not count. */
  #pause() {
    const { socket } = this.#request;
    this.response.pause();
    this.#longestSilence = socket.timeout || this.#longestSilence;
    socket.setTimeout(0);
  }

  /**
   * Only a read that waits keeps the program alive.
   * @param {boolean} isHeld
   */
  #hold(isHeld) {
    const { socket, writableEnded } = this.#request;
    if (socket._httpMessage !== this.#request) return;
    if (isHeld) socket.ref();
    else if (writableEnded) socket.unref();
  }

  /** @param {unknown} cause */
  fail(cause) {
    // What follows a whole body does not spoil it.
    if (!this.response.complete) this.#failure ??= { reason: cause };
    this.#wake?.();
  }

  cancel() {
    this.#chunks.takeAll();
    if (!this.response.complete) this.#request.destroy();
    else this.response.resume();
  }

  /** The bytes as they were sent. */
  async *#read() {
    for (;;) {
      if (this.#chunks.length > 0) {
        const chunk = this.#chunks.shift();
        this.#size -= chunk.length;
        yield chunk;
      } else if (this.#failure) {
        throw this.#failure.reason;
      } else if (this.#hasEnded) {
        return;
      } else {
        if (this.response.isPaused()) this.#resume();
        this.#hold(true);
        await new Promise((resolve) => (this.#wake = resolve));
        this.#wake = undefined;
        this.#hold(false);
      }
    }
  }

  #resume() {
    this.response.resume();
    this.#request.setTimeout(this.#longestSilence);
  }

  /** @param {string | null} contentEncoding */
  toStream(contentEncoding) {
    const codings = contentEncoding?.toLowerCase().match(/[^\s,]+/g) ?? [];
    if (codings.length > MOST_CODINGS) {
      this.cancel();
      throw failure(`too many content-encodings in response: ${codings.length}, maximum allowed is ${MOST_CODINGS}`);
    }
    const isDecodable = codings.every((coding) => KNOWN_CODINGS.includes(coding));
    const chunks = isDecodable ? [...codings].reduceRight(decode, this.#read()) : this.#read();
    const stream = streamOver(chunks, this, this.#signal);
    if (!this.response.complete) abandoned.register(stream, this);
    return stream;
  }
}

/**
 * @param {string} coding
 * @param {number} firstByte
 */
function createDecoder(coding, firstByte) {
  const zlib = require('zlib');
  const { Z_SYNC_FLUSH, BROTLI_OPERATION_FLUSH, ZSTD_e_flush } = zlib.constants;
  // As in browsers, a body that stops short of its format's end gives what it has.
  if (coding === 'br') return zlib.createBrotliDecompress({ finishFlush: BROTLI_OPERATION_FLUSH });
  if (coding === 'zstd') return zlib.createZstdDecompress({ finishFlush: ZSTD_e_flush });
  const options = { finishFlush: Z_SYNC_FLUSH };
  if (coding !== 'deflate') return zlib.createGunzip(options);
  // Some servers leave out zlib's wrapper.
  return (firstByte & 0x0f) === 8 ? zlib.createInflate(options) : zlib.createInflateRaw(options);
}

/**
 * @param {AsyncGenerator<any, void>} chunks
 * @param {string} coding
 * @returns {AsyncGenerator<any, void>}
 */
async function* decode(chunks, coding) {
  const first = await chunks.next();
  if (first.done) return;
  const decoder = createDecoder(coding, first.value[0]);
  decoder.write(first.value);
  // An error on either side destroys the decoder, and so comes out of it.
  require('stream').pipeline(chunks, decoder, () => {});
  yield* decoder;
}

/**
 * Makes an abort fail a stream, without keeping that stream alive.
 * @param {any} signal
 * @param {WeakRef<any>} controller
 */
function failOnAbort(signal, controller) {
  const abort = () => controller.deref()?.error(signal.reason);
  const forget = () => signal.removeEventListener('abort', abort);
  if (signal.aborted) abort();
  else signal.addEventListener('abort', abort, { once: true });
  return forget;
}

/**
 * @param {AsyncGenerator<any, void>} chunks
 * @param {Download} download
 * @param {any} signal
 */
function streamOver(chunks, download, signal) {
  let forgetSignal = () => {};
  let isCancelled = false;
  const source = {
    type: 'bytes',
    /** @param {any} controller */
    start(controller) {
      if (signal) forgetSignal = failOnAbort(signal, new WeakRef(controller));
    },
    /** @param {any} controller */
    async pull(controller) {
      try {
        const { done, value } = await chunks.next();
        if (isCancelled || signal?.aborted) return;
        // The stream takes the memory of what it is given, and a chunk may share its own with others.
        if (!done) return void controller.enqueue(new Uint8Array(value));
        controller.close();
        controller.byobRequest?.respond(0);
      } catch (cause) {
        controller.error(failure(cause, 'terminated'));
        download.cancel();
      }
      forgetSignal();
    },
    cancel() {
      isCancelled = true;
      forgetSignal();
      download.cancel();
    },
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

module.exports = { Download };
