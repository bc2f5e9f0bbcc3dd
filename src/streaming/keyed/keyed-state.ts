import type { Json } from '../../common/json.js'
import { preview } from '../../common/preview.js'
import { KeyTable } from '../../exec/key-table.js'
import { ByteReader, ByteWriter } from '../../types/bytes.js'
import type { OperatorShape } from '../checkpoint.js'
import { BLOB_BYTES, type StatefulOperator, type StateMetrics } from '../state/operator.js'
import type { Spill } from '../state/spill.js'
import { checkSchema, checkVersion, migrated, type StateSchema } from './schema.js'
import { Entries } from './store/entries.js'
import {
  type Body,
  type Entry,
  haveSameBytes,
  readChange,
  type Span,
  writeBodyHead,
  writeChange,
} from './store/entry.js'
import { Decoder } from './values/decoder.js'
import { Encoder, KeyEncoder } from './values/encoder.js'
import { Unsavable } from './values/unsavable.js'

/** A key's state while a batch uses it. Assign to it, or change `value` in place. With neither field set, the key goes. */
export interface Slot<K, V> {
  readonly key: K
  value: V | undefined
  /** When `due` yields the key. The time can be processing time or event time. */
  dueAt: number | undefined
}

export interface KeyedStateOptions<K, V> {
  readonly name: string
  readonly traits?: OperatorShape['traits']
  readonly layout?: Readonly<Record<string, Json>>
  readonly schema?: StateSchema<V, K>
}

const MOST_OPEN_SLOTS = 2 ** 18
const MOST_OPEN_BYTES = 16 * 2 ** 20

/**
 * Arbitrary JavaScript state by key: the one operator behind every API that keeps such state.
 *
 * State is stored as bytes. A key that a batch uses is decoded into a slot, and every slot is encoded again at the end.
 * So changes made in place are seen, a batch costs only the keys it uses, and it behaves the same after a restart.
 * A slot is good until the next `flush` or `relieve`, or the next step of `all` or `due`.
 */
export class KeyedState<K = unknown, V = unknown> implements StatefulOperator {
  readonly shape: OperatorShape
  readonly #schema: StateSchema<V, K>
  readonly #version: number
  readonly #entries = new Entries()
  #nextOrdinal = 0
  #mayHoldOtherVersions = false

  #openKeys = new KeyTable()
  #open: Slot<K, V>[] = []
  #openBytes = 0

  readonly #keyEncoder = new KeyEncoder()
  readonly #encoder = new Encoder(new ByteWriter(), 'state')
  readonly #decoder = new Decoder()
  readonly #changes = new ByteWriter()
  #blobs: Uint8Array[] = []
  #counts = { numRowsUpdated: 0, numRowsRemoved: 0 }
  #lastCounts = this.#counts

  constructor({ name, traits = {}, layout, schema = {} }: KeyedStateOptions<K, V>) {
    checkSchema(schema)
    this.shape = { name, traits, layout: { encoding: 'javascript', ...layout } }
    this.#schema = schema
    this.#version = schema.version ?? 0
  }

  /** The number of keys, as of the last flush. */
  get size(): number {
    return this.#entries.size
  }

  slot(key: K): Slot<K, V> {
    this.#keyEncoder.encode(key)
    const { buffer: bytes, length: end } = this.#keyEncoder.writer
    const id = this.#openKeys.find(bytes, 0, end)
    if (id >= 0) return this.#open[id]!
    const span = { bytes, start: 0, end }
    return this.#openSlot(key, span, this.#entries.get(span))
  }

  /** The key's value, to be read only. It opens no slot, so the value is not encoded again. */
  peek(key: K): V | undefined {
    this.#keyEncoder.encode(key)
    const { buffer: bytes, length: end } = this.#keyEncoder.writer
    const id = this.#openKeys.find(bytes, 0, end)
    return id >= 0 ? this.#open[id]!.value : this.#decode(key, this.#entries.get({ bytes, start: 0, end }))
  }

  /** Every key that exists when the visit begins, in the order of creation. */
  *all(): Iterable<Slot<K, V>> {
    this.flush()
    const limit = this.#nextOrdinal
    for (let from = 0; ; this.relieve()) {
      const entry = this.#entries.next(from)
      if (!entry || entry.body.ordinal >= limit) return
      from = entry.body.ordinal + 1
      yield this.#slotOf(entry)
    }
  }

  /** Each key whose `dueAt` is `time` or less when the visit begins, by `dueAt` and then in the order of creation. */
  *due(time: number): Iterable<Slot<K, V>> {
    this.flush()
    for (const { ordinal } of this.#entries.due(time)) {
      const entry = this.#entries.next(ordinal)
      const slot = entry?.body.ordinal === ordinal ? this.#slotOf(entry) : undefined
      if (slot?.dueAt !== undefined && slot.dueAt <= time) yield slot
      this.relieve()
    }
  }

  /** The least `dueAt`, as of the last flush. */
  nextDueAt(): number | undefined {
    return this.#entries.nextDueAt()
  }

  /** Flushes if many slots are open. Call it after each record or key, so that it does not depend on chunk sizes. */
  relieve(): void {
    if (this.#open.length >= MOST_OPEN_SLOTS || this.#openBytes >= MOST_OPEN_BYTES) this.flush()
  }

  /** Stores and closes every slot. */
  flush(): void {
    if (this.#open.length === 0) return
    const keys = this.#openKeys
    for (let id = 0; id < this.#open.length; id++) {
      this.#store({ bytes: keys.bytes, start: keys.startOf(id), end: keys.endOf(id) }, this.#open[id]!)
    }
    this.#openKeys = new KeyTable()
    this.#open = []
    this.#openBytes = 0
  }

  spillTo(spill: Spill): void {
    this.#entries.spill = spill
  }

  restore(blob: Buffer): void {
    for (const reader = new ByteReader(blob); !reader.done; ) {
      const { key, body } = readChange(reader)
      this.#entries.set(key, this.#entries.get(key), body)
      if (!body) continue
      this.#nextOrdinal = Math.max(this.#nextOrdinal, body.ordinal + 1)
      this.#mayHoldOtherVersions ||=
        body.version > this.#version || (body.version < this.#version && !this.#schema.migrate)
    }
  }

  restored(): void {
    if (!this.#mayHoldOtherVersions) return
    for (let entry = this.#entries.next(0); entry; entry = this.#entries.next(entry.body.ordinal + 1)) {
      checkVersion(this.#schema, entry.body.version)
    }
  }

  takeChanges(): Uint8Array[] {
    this.flush()
    const blobs = this.#changes.length > 0 ? [...this.#blobs, this.#changes.take()] : this.#blobs
    this.#blobs = []
    this.#lastCounts = this.#counts
    this.#counts = { numRowsUpdated: 0, numRowsRemoved: 0 }
    return blobs
  }

  snapshot(cursor: number, bytes: number) {
    const writer = new ByteWriter()
    let entry = this.#entries.next(cursor)
    for (; entry && writer.length < bytes; entry = this.#entries.next(entry.body.ordinal + 1)) {
      writeChange(writer, entry.key, entry.body)
    }
    return { blob: writer.take(), next: entry?.body.ordinal }
  }

  metrics(): StateMetrics & { customMetrics: Record<string, number> } {
    const { size, memoryBytes, spilledSize } = this.#entries
    return {
      numRowsTotal: size,
      ...this.#lastCounts,
      numRowsDroppedByWatermark: 0,
      memoryUsedBytes: memoryBytes,
      customMetrics: { numRowsSpilled: spilledSize },
    }
  }

  #slotOf({ key, body }: Entry): Slot<K, V> {
    const id = this.#openKeys.find(key.bytes, key.start, key.end)
    return id >= 0 ? this.#open[id]! : this.#openSlot(this.#decoder.read(key.bytes, key.start) as K, key, body)
  }

  #decode(key: K, body: Body | undefined): V | undefined {
    if (!body) return undefined
    const value = this.#decoder.read(body.bytes, body.valueStart) as V | undefined
    return value === undefined || body.version === this.#version
      ? value
      : migrated(this.#schema, value, body.version, key)
  }

  #openSlot(key: K, span: Span, body: Body | undefined): Slot<K, V> {
    const slot = { key, value: this.#decode(key, body), dueAt: body?.dueAt }
    this.#openKeys.add(span.bytes, span.start, span.end)
    this.#open.push(slot)
    this.#openBytes += span.end - span.start + (body ? body.end - body.start : 0)
    return slot
  }

  #store(key: Span, slot: Slot<K, V>): void {
    const old = this.#entries.get(key)
    const isKept = slot.value !== undefined || slot.dueAt !== undefined
    const body = isKept ? this.#encode(slot, old ? old.ordinal : this.#nextOrdinal++) : undefined
    if (old && body ? haveSameBytes(old, body) : old === body) return
    this.#entries.set(key, old, body)
    writeChange(this.#changes, key, body)
    if (this.#changes.length >= BLOB_BYTES) this.#blobs.push(this.#changes.take())
    if (body) this.#counts.numRowsUpdated++
    else this.#counts.numRowsRemoved++
  }

  #encode({ key, value, dueAt }: Slot<K, V>, ordinal: number): Body {
    const { writer } = this.#encoder
    writer.length = 0
    writeBodyHead(writer, ordinal, this.#version, dueAt)
    const valueStart = writer.length
    try {
      this.#encoder.write(value)
    } catch (thrown) {
      throw thrown instanceof Unsavable
        ? thrown.toError(`The state of key ${preview(key)} cannot be saved`, 'state')
        : thrown
    }
    return { bytes: writer.buffer, start: 0, end: writer.length, ordinal, dueAt, version: this.#version, valueStart }
  }
}
