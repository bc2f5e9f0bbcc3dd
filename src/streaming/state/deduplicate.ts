import { enlarged } from '../../common/typed-arrays.js'
import { GroupKeys } from '../../exec/aggregate/group-keys.js'
import { type ColumnBatch, valueAt } from '../../exec/column-batch.js'
import type { Compiler } from '../../exec/compiler.js'
import { keyNumberer, takeRows } from '../../exec/deduplicate.js'
import type { Operator, Run } from '../../exec/operator.js'
import type { Attribute } from '../../plan/expression.js'
import { positionOf } from '../../plan/expression-tree.js'
import type { NodeOf } from '../../plan/resolved-plan.js'
import { eventTimeAmong, timeRoleOf } from '../../plan/time-columns.js'
import type { ByteReader, ByteWriter } from '../../types/bytes.js'
import { codecOf } from '../../types/codec.js'
import { TIMESTAMP } from '../../types/data-type.js'
import type { Value } from '../../types/value.js'
import type { OperatorShape } from '../checkpoint.js'
import { LateRows } from '../event-time/late-rows.js'
import { expiryOf } from '../event-time/time.js'
import { DueHeap } from '../keyed/store/due-heap.js'
import { describeColumns } from './describe.js'
import { EntryState, layoutField } from './entry-state.js'
import type { NodeContext, StatefulNode } from './node.js'

const EXPIRY = codecOf(TIMESTAMP)

/**
 * Passes the first row of each key. A key expires with the event time that is part of it, or, within a watermark, one
 * delay after the time of its first row, which is then the entry's value.
 */
export class StreamingDeduplicate extends EntryState implements StatefulNode {
  readonly shape: OperatorShape
  readonly followsWatermark = true
  readonly unboundedState: string | undefined
  readonly #keys: GroupKeys
  /** The column by which keys expire. */
  readonly #time: Attribute | undefined
  readonly #delayMicros: number
  readonly #late: LateRows
  readonly #expiring = new DueHeap()
  #isHeld = new Uint8Array(0)
  #expiries = new Float64Array(0)

  constructor(
    private readonly node: NodeOf<'deduplicate'>,
    private readonly context: NodeContext,
  ) {
    const { child, keys, columns, withinWatermark } = node
    const groupKeys = new GroupKeys(keys.map(({ type }) => type))
    super(groupKeys.table)
    this.#keys = groupKeys
    this.#time = eventTimeAmong(child, withinWatermark ? columns : keys)
    this.#delayMicros = withinWatermark ? timeRoleOf(this.#time!, child).watermark!.delay * 1000 : 0
    this.#late = new LateRows(context.watermark)
    this.unboundedState = this.#time
      ? undefined
      : `dropDuplicates keeps every key of ${keys.map(({ text }) => `\`${text}\``).join(', ')}. Keys expire with dropDuplicatesWithinWatermark, or when one of them is a watermarked column.`
    this.shape = {
      name: withinWatermark ? 'dedupeWithinWatermark' : 'dedupe',
      traits: { keys: describeColumns(keys, child) },
      layout: {
        keys: keys.map(({ text, type }) => layoutField(text, type)),
        values: withinWatermark ? [layoutField('expiresAt', TIMESTAMP)] : [],
      },
    }
  }

  compile(columns: readonly Attribute[], compiler: Compiler): Operator {
    const { child, keys } = this.node
    const read = [...keys, ...columns, ...(this.#time ? [this.#time] : [])]
    // As in Spark, rows can be late only by a column that is read, here or further on.
    const input = this.#late.evaluate(compiler, child, read, eventTimeAmong(child, read))
    const idsOf = keyNumberer(this.#keys, keys)
    const firstRows = (batch: ColumnBatch, run: Run) => {
      const ids = idsOf(batch, run)
      const times = this.#time && batch.columns.at(-1)
      const firsts: number[] = []
      for (let row = 0; row < ids.length; row++) {
        const id = ids[row]!
        if (this.#isHeld[id] === 1) continue
        this.#hold(id, times ? this.#expiryOf(valueAt(times, row)) : Infinity)
        this.save(id)
        firsts.push(row)
      }
      return takeRows(batch.columns.slice(keys.length, keys.length + columns.length), firsts)
    }
    const evictExpired = () => {
      for (const id of this.#expiring.upTo(this.context.watermark.expiredMicros)) this.evict(id)
    }
    return async function* (run) {
      for await (const batch of input(run)) yield firstRows(batch, run)
      evictExpired()
    }
  }

  /** Within a watermark, Spark takes a null time for 1970. */
  #expiryOf(time: Value): number {
    return expiryOf(this.node.withinWatermark ? (time ?? 0) : time) + this.#delayMicros
  }

  #hold(id: number, expiry: number): void {
    if (id >= this.#isHeld.length) this.#isHeld = enlarged(this.#isHeld, 2 * id + 16)
    this.#isHeld[id] = 1
    if (expiry < Infinity) this.#expiring.set(id, expiry)
    if (!this.node.withinWatermark) return
    if (id >= this.#expiries.length) this.#expiries = enlarged(this.#expiries, this.#isHeld.length)
    this.#expiries[id] = expiry
  }

  protected admit(blob: Buffer, start: number, end: number): number {
    return this.#keys.idOfEncoded(blob, start, end)
  }

  protected forget(id: number): void {
    this.#isHeld[id] = 0
    this.#expiring.set(id, undefined)
    this.table.remove(id)
  }

  protected readValues(reader: ByteReader, id: number): void {
    const { keys, withinWatermark } = this.node
    const timeKey = () => (this.#time ? this.#keys.valuesOf(id)[positionOf(this.#time, keys)]! : null)
    this.#hold(id, expiryOf(withinWatermark ? EXPIRY.read(reader) : timeKey()))
  }

  protected writeValues(writer: ByteWriter, id: number): void {
    if (this.node.withinWatermark) EXPIRY.write(writer, this.#expiries[id]!)
  }

  protected measure() {
    const memoryUsedBytes = this.#isHeld.byteLength + this.#expiries.byteLength + this.#expiring.memoryBytes
    return { numRowsDroppedByWatermark: this.#late.numDropped, memoryUsedBytes }
  }
}
