import type { Json } from '../../common/json.js'
import { Groups } from '../../exec/aggregate/groups.js'
import type { Compiler } from '../../exec/compiler.js'
import type { Operator } from '../../exec/operator.js'
import type { Attribute, Definition } from '../../plan/expression.js'
import type { NodeOf } from '../../plan/resolved-plan.js'
import { ByteReader, ByteWriter } from '../../types/bytes.js'
import { type Codec, codecOf } from '../../types/codec.js'
import type { DataType } from '../../types/data-type.js'
import type { OperatorShape } from '../checkpoint.js'
import type { OutputMode } from '../sink.js'
import { BLOB_BYTES, type StatefulOperator, type StateMetrics } from './operator.js'

const REMOVED = 0
const PRESENT = 1

const describe = (definitions: readonly Definition[]) =>
  definitions.map(({ expression }) => `${expression.text}: ${expression.type.simpleString()}`).join(', ')
const fieldOf = (name: string, type: DataType): Json => ({ name, type: JSON.parse(JSON.stringify(type)) })

/** A grouped aggregate over a stream. An entry is the key with its length, a marker, and each aggregate's state. */
export class StreamingAggregate implements StatefulOperator {
  readonly shape: OperatorShape
  readonly #groups: Groups
  readonly #codecs: readonly Codec[]
  readonly #writer = new ByteWriter()
  #updated: Int32Array = new Int32Array(0)

  constructor(
    private readonly node: NodeOf<'aggregate'>,
    private readonly mode: OutputMode,
  ) {
    const { keys, aggregates } = node
    this.#groups = new Groups(node)
    this.#codecs = aggregates.map(({ expression }) => codecOf(expression.binding.stateType))
    this.shape = {
      name: 'stateStoreSave',
      traits: { keys: describe(keys), aggregates: describe(aggregates) },
      layout: {
        keys: keys.map(({ attribute }) => fieldOf(attribute.text, attribute.type)),
        values: aggregates.map(({ expression }) => fieldOf(expression.text, expression.binding.stateType)),
      },
    }
  }

  compile(columns: readonly Attribute[], compiler: Compiler): Operator {
    const groups = this.#groups
    const absorb = compiler.feed(this.node.child, groups.inputs, (code, operands) => groups.emitUpdate(code, operands))
    const emitted = () => {
      this.#updated = groups.takeTouched()
      return this.mode === 'complete' ? groups.all() : this.#updated
    }
    return async function* (run) {
      groups.ensureGlobalGroup()
      await absorb(run)
      yield* groups.results(emitted(), columns)
    }
  }

  restore(blob: Buffer): void {
    const groups = this.#groups
    const { accumulators } = groups
    for (const reader = new ByteReader(blob); !reader.done; ) {
      const start = reader.skip(reader.varint())
      const group = groups.keys.idOfEncoded(blob, start, reader.position)
      groups.reserve(group)
      if (reader.byte() === REMOVED) groups.remove(group)
      else {
        for (let i = 0; i < accumulators.length; i++) {
          accumulators[i]!.clear(group)
          accumulators[i]!.merge(group, this.#codecs[i]!.read(reader) as never)
        }
      }
    }
  }

  takeChanges(): Uint8Array[] {
    const blobs: Uint8Array[] = []
    const updated = this.#updated
    for (let i = 0; i < updated.length; i++) {
      this.#writeEntry(updated[i]!)
      if (this.#writer.length >= BLOB_BYTES || i === updated.length - 1) blobs.push(this.#writer.take())
    }
    return blobs
  }

  snapshot(cursor: number, bytes: number) {
    const { table } = this.#groups.keys
    let group = cursor
    for (; group < table.idLimit && this.#writer.length < bytes; group++) if (table.has(group)) this.#writeEntry(group)
    return { blob: this.#writer.take(), next: group < table.idLimit ? group : undefined }
  }

  metrics(): StateMetrics {
    const { table } = this.#groups.keys
    return {
      numRowsTotal: table.size,
      numRowsUpdated: this.#updated.length,
      numRowsRemoved: 0,
      numRowsDroppedByWatermark: 0,
      memoryUsedBytes: table.memoryBytes + table.idLimit * Float64Array.BYTES_PER_ELEMENT * this.#codecs.length,
    }
  }

  #writeEntry(group: number): void {
    const { keys, accumulators } = this.#groups
    const writer = this.#writer
    writer.bytes(keys.table.bytes, keys.table.startOf(group), keys.table.endOf(group))
    writer.byte(PRESENT)
    for (let i = 0; i < accumulators.length; i++) this.#codecs[i]!.write(writer, accumulators[i]!.state(group))
  }
}
