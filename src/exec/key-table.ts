import { MillraceError } from '../common/errors.js'
import { enlarged } from '../common/typed-arrays.js'
import { ByteWriter } from '../types/bytes.js'

const MAX_KEY_BYTES = 2 ** 31 - 1
const FREE = -1
/** Random, so that nobody can prepare keys that collide. No result depends on it. */
const SEED = (Math.random() * 2 ** 32) | 0

function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = SEED
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193)
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  return hash ^ (hash >>> 13)
}

/**
 * Numbers byte strings from 0, in the order they are added, off the V8 heap. The number of a removed key is used again.
 * Bytes that were stored are never overwritten, so a column batch may point into `bytes`.
 */
export class KeyTable {
  /** Open addressing. A slot is two entries: the key's hash, and its id plus one, or 0 if the slot is empty. */
  #slots = new Int32Array(2 * 16)
  /** Two entries for each id: where its key starts and ends in `bytes`. */
  #ranges = new Int32Array(2 * 8)
  #arena = new ByteWriter()
  readonly #freeIds: number[] = []
  #deadBytes = 0
  /** Every id is below this. */
  idLimit = 0

  get size(): number {
    return this.idLimit - this.#freeIds.length
  }

  get bytes(): Buffer {
    return this.#arena.buffer
  }

  get memoryBytes(): number {
    return this.#slots.byteLength + this.#ranges.byteLength + this.bytes.length
  }

  has(id: number): boolean {
    return id < this.idLimit && this.#ranges[2 * id] !== FREE
  }

  startOf(id: number): number {
    return this.#ranges[2 * id]!
  }

  endOf(id: number): number {
    return this.#ranges[2 * id + 1]!
  }

  /** The key's id, or -1. */
  find(bytes: Uint8Array, start: number, end: number): number {
    const hash = hashOf(bytes, start, end)
    const slots = this.#slots
    const mask = slots.length - 2
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const id = slots[slot + 1]! - 1
      if (id < 0 || (slots[slot] === hash && this.#holds(id, bytes, start, end))) return id
    }
  }

  /** Adds a key that `find` did not find, and returns its id. */
  add(bytes: Uint8Array, start: number, end: number): number {
    if (this.#arena.length + end - start > MAX_KEY_BYTES) {
      throw new MillraceError(
        'STATE_TOO_LARGE',
        'The keys of one operator exceed 2 GiB. Group by shorter keys, or expire them with a watermark.',
      )
    }
    if (4 * this.size >= this.#slots.length) this.#rehash()
    const id = this.#freeIds.pop() ?? this.idLimit++
    if (2 * id >= this.#ranges.length) this.#ranges = enlarged(this.#ranges, 4 * id)
    this.#store(id, bytes, start, end)
    this.#place(hashOf(bytes, start, end), id + 1)
    return id
  }

  remove(id: number): void {
    const slots = this.#slots
    const mask = slots.length - 2
    let hole = (hashOf(this.bytes, this.startOf(id), this.endOf(id)) << 1) & mask
    while (slots[hole + 1] !== id + 1) hole = (hole + 2) & mask
    // Move back each later entry of the cluster whose probe passes the hole.
    for (let slot = (hole + 2) & mask; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (((slot - (slots[slot]! << 1)) & mask) < ((slot - hole) & mask)) continue
      slots.copyWithin(hole, slot, slot + 2)
      hole = slot
    }
    slots[hole + 1] = 0
    this.#deadBytes += this.endOf(id) - this.startOf(id)
    this.#ranges[2 * id] = FREE
    this.#freeIds.push(id)
    if (this.#deadBytes > this.#arena.length / 2 + this.idLimit) this.#compact()
  }

  #holds(id: number, bytes: Uint8Array, start: number, end: number): boolean {
    const stored = this.#arena.buffer
    let at = this.#ranges[2 * id]!
    if (this.#ranges[2 * id + 1]! - at !== end - start) return false
    for (let from = start; from < end; ) if (stored[at++] !== bytes[from++]) return false
    return true
  }

  #store(id: number, bytes: Uint8Array, start: number, end: number): void {
    this.#ranges[2 * id] = this.#arena.length
    this.#arena.raw(bytes, start, end)
    this.#ranges[2 * id + 1] = this.#arena.length
  }

  #place(hash: number, entry: number): void {
    const slots = this.#slots
    const mask = slots.length - 2
    let slot = (hash << 1) & mask
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask
    slots[slot] = hash
    slots[slot + 1] = entry
  }

  #rehash(): void {
    const old = this.#slots
    this.#slots = new Int32Array(2 * old.length)
    for (let slot = 0; slot < old.length; slot += 2) if (old[slot + 1] !== 0) this.#place(old[slot]!, old[slot + 1]!)
  }

  #compact(): void {
    const old = this.bytes
    this.#arena = new ByteWriter(2 * (this.#arena.length - this.#deadBytes) + 256)
    this.#deadBytes = 0
    for (let id = 0; id < this.idLimit; id++) if (this.has(id)) this.#store(id, old, this.startOf(id), this.endOf(id))
  }
}
