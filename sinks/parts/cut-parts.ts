import { type ColumnBatch, rowsOf } from '../../src/exec/column-batch.js'
import type { Tuple } from '../../src/types/value.js'
import type { PartLog } from './part-log.js'

export interface PartLimits {
  readonly rows: number
  /** For the rows and a separator after each. */
  readonly bytes: number
}

export interface Part {
  readonly part: number
  readonly last: boolean
  /** The JSON of each. */
  readonly rows: readonly string[]
}

/** Cuts a batch into one or more parts. A row that is over the limit by itself gets a part of its own. */
export async function* cutParts(
  batches: AsyncIterable<ColumnBatch>,
  toJson: (row: Tuple) => string,
  limits: PartLimits,
  log: Pick<PartLog, 'rowCountOf' | 'isGivenUp'>,
): AsyncIterable<Part> {
  const open = (from: number) => {
    let part = from
    while (log.isGivenUp(part)) part++
    return { part, rows: [] as string[], bytes: 0, earlierCount: log.rowCountOf(part) }
  }
  let current = open(0)
  for await (const batch of batches) {
    for (const row of rowsOf(batch)) {
      const json = toJson(row)
      const bytes = Buffer.byteLength(json) + 1
      const { part, rows, earlierCount } = current
      const isFull =
        earlierCount === undefined
          ? rows.length >= limits.rows || (rows.length > 0 && current.bytes + bytes > limits.bytes)
          : rows.length >= earlierCount
      if (isFull) {
        yield { part, rows, last: false }
        current = open(part + 1)
      }
      current.rows.push(json)
      current.bytes += bytes
    }
  }
  yield { part: current.part, rows: current.rows, last: true }
}
