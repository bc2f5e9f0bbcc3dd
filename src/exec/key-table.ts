import { MillraceError } from '../common/errors.js'
import { enlarged, ViewCache } from '../common/typed-arrays.js'
import { ByteWriter } from '../types/bytes.js'

const MAX_KEY_BYTES = 2 ** 31 - 1
const FREE = -1
/** A slot is a key's three-word signature, then its id plus one, or 0 if the slot is empty. */
const SLOT = 4
const ENTRY = 3
/** A key up to this long is its own signature, with its length in the last byte, so one cache line settles a lookup. */
const INLINE_BYTES = 11
/** The last word of a longer key's signature. The other two are its hash and its length. */
const HASHED = -1
/** Random, so that keys which collide cannot be prepared in advance. No result depends on it. */
const SEED = Math.floor(Math.random() * 2 ** 30)

function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1)
  return mixed ^ (mixed >>> 15)
}

function homeOf(first: number, second: number, third: number): number {
  const hash = mix(mix(mix(SEED, first), second), third)
  return hash & -SLOT
}

function hashOf(view: DataView, start: number, end: number): number {
  let hash = SEED
  for (let at = start; at < end - 4; at += 4) hash = mix(hash, view.getInt32(at, true))
  return mix(hash, view.getInt32(end - 4, true))
}

/** Keeps the lowest `count` bytes, for any count. It has no branch, because key lengths cannot be predicted. */
function lowBytes(word: number, count: number): number {
  return word & (~(-1 << (count << 3)) | ((3 - count) >> 31)) & ~(count >> 31)
}

const padded = new DataView(new ArrayBuffer(INLINE_BYTES + 1))

/** A copy of a key that ends too near the end of its buffer for three words to be read. */
function pad(bytes: Uint8Array, start: number, end: number): DataView {
  for (let at = start; at < end; at++) padded.setUint8(at - start, bytes[at]!)
  return padded
}

/**
 * Numbers byte strings from 0, in the order they are added, off the V8 heap. The number of a removed key is used again.
 * Bytes that were stored are never overwritten, so a column batch may point into `bytes`.
 */
export class KeyTable {
  /** Open addressing, at most half full. */
  #slots = new Int32Array(SLOT * 16)
  /** Two entries for each id: where its key starts and ends in `bytes`. */
  #ranges = new Int32Array(2 * 8)
  #arena = new ByteWriter()
  readonly #views = new ViewCache()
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
    return this.#slots[this.#slotOf(bytes, start, end) + ENTRY]! - 1
  }

  /** Adds a key that `find` did not find, and returns its id. */
  add(bytes: Uint8Array, start: number, end: number): number {
    if (this.#arena.length + end - start > MAX_KEY_BYTES) {
      throw new MillraceError(
        'STATE_TOO_LARGE',
        'The keys of one operator exceed 2 GiB. Group by shorter keys, or expire them with a watermark.',
      )
    }
    if (2 * SLOT * this.size >= this.#slots.length) this.#rehash()
    const id = this.#freeIds.pop() ?? this.idLimit++
    if (2 * id >= this.#ranges.length) this.#ranges = enlarged(this.#ranges, 4 * id)
    this.#store(id, bytes, start, end)
    this.#slots[this.#slotOf(bytes, start, end) + ENTRY] = id + 1
    return id
  }

  remove(id: number): void {
    const slots = this.#slots
    const mask = slots.length - SLOT
    let hole = this.#slotOf(this.bytes, this.startOf(id), this.endOf(id))
    // Move back each later entry of the cluster whose probe passes the hole.
    for (let slot = (hole + SLOT) & mask; slots[slot + ENTRY] !== 0; slot = (slot + SLOT) & mask) {
      const home = homeOf(slots[slot]!, slots[slot + 1]!, slots[slot + 2]!)
      if (((slot - home) & mask) < ((slot - hole) & mask)) continue
      for (let i = 0; i < SLOT; i++) slots[hole + i] = slots[slot + i]!
      hole = slot
    }
    slots[hole + ENTRY] = 0
    this.#deadBytes += this.endOf(id) - this.startOf(id)
    this.#ranges[2 * id] = FREE
    this.#freeIds.push(id)
    if (this.#deadBytes > this.#arena.length / 2 + this.idLimit) this.#compact()
  }

  /** The key's slot. If it has none, the empty slot where it belongs, into which its signature is written. */
  #slotOf(bytes: Uint8Array, start: number, end: number): number {
    const length = end - start
    let first: number
    let second = length
    let third = HASHED
    if (length > INLINE_BYTES) first = hashOf(this.#views.of(bytes), start, end)
    else {
      const hasRoom = start + INLINE_BYTES < bytes.length
      const view = hasRoom ? this.#views.of(bytes) : pad(bytes, start, end)
      const at = hasRoom ? start : 0
      first = lowBytes(view.getInt32(at, true), length)
      second = lowBytes(view.getInt32(at + 4, true), length - 4)
      third = lowBytes(view.getInt32(at + 8, true), length - 8) | (length << 24)
    }
    const slots = this.#slots
    const mask = slots.length - SLOT
    let slot = homeOf(first, second, third) & mask
    for (; slots[slot + ENTRY] !== 0; slot = (slot + SLOT) & mask) {
      if (((slots[slot]! ^ first) | (slots[slot + 1]! ^ second) | (slots[slot + 2]! ^ third)) !== 0) continue
      if (third !== HASHED || this.#holds(slots[slot + ENTRY]! - 1, bytes, start, end)) return slot
    }
    slots[slot] = first
    slots[slot + 1] = second
    slots[slot + 2] = third
    return slot
  }

  #holds(id: number, bytes: Uint8Array, start: number, end: number): boolean {
    const stored = this.#arena.buffer
    for (let at = this.#ranges[2 * id]!, from = start; from < end; ) if (stored[at++] !== bytes[from++]) return false
    return true
  }

  #store(id: number, bytes: Uint8Array, start: number, end: number): void {
    this.#ranges[2 * id] = this.#arena.length
    this.#arena.raw(bytes, start, end)
    this.#ranges[2 * id + 1] = this.#arena.length
  }

  #rehash(): void {
    const old = this.#slots
    const slots = new Int32Array(2 * old.length)
    const mask = slots.length - SLOT
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + ENTRY] === 0) continue
      let slot = homeOf(old[from]!, old[from + 1]!, old[from + 2]!) & mask
      while (slots[slot + ENTRY] !== 0) slot = (slot + SLOT) & mask
      for (let i = 0; i < SLOT; i++) slots[slot + i] = old[from + i]!
    }
    this.#slots = slots
  }

  #compact(): void {
    const old = this.bytes
    this.#arena = new ByteWriter(2 * (this.#arena.length - this.#deadBytes) + 256)
    this.#deadBytes = 0
    for (let id = 0; id < this.idLimit; id++) if (this.has(id)) this.#store(id, old, this.startOf(id), this.endOf(id))
  }
}
