import type { Vector } from '../exec/column-batch.js'
import { ByteWriter } from '../types/bytes.js'

/**
 * The bytes behind a batch's STRING columns. Most values are ranges of the bytes that were read. The few that had to
 * be rewritten get positions after the end of those.
 */
export class TextBytes {
  readonly #rewritten = new ByteWriter(0)
  #joined: Buffer | undefined

  constructor(private readonly read: Buffer) {}

  /** The position of the next byte that is added. */
  get end(): number {
    return this.read.length + this.#rewritten.length
  }

  add(text: string): void {
    this.#rewritten.utf8(text)
  }

  /** Nothing may be added afterwards. */
  vector(starts: Int32Array, ends: Int32Array): Vector {
    this.#joined ??= this.#rewritten.length === 0 ? this.read : Buffer.concat([this.read, this.#rewritten.take()])
    return { kind: 'text', bytes: this.#joined, starts, ends }
  }
}
