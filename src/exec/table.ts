import type { Value } from '../types/value.js'
import { breathe } from './breathe.js'
import { BATCH_ROWS, type ColumnBatch, valueAt } from './column-batch.js'

/** Rows held in memory, by column, for operators that need all of their input at once. */
export class Table {
  columns: Value[][]
  length = 0

  constructor(width: number) {
    this.columns = Array.from({ length: width }, () => [])
  }

  /** Takes the batch's columns from position `first` on. */
  add(batch: ColumnBatch, first = 0): void {
    for (const [i, values] of this.columns.entries()) {
      const vector = batch.columns[first + i]!
      for (let row = 0; row < batch.length; row++) values.push(valueAt(vector, row))
    }
    this.length += batch.length
  }

  rowNumbers(): number[] {
    const rows: number[] = []
    for (let row = 0; row < this.length; row++) rows.push(row)
    return rows
  }

  /** A table of these rows, in this order. */
  pick(rows: readonly number[]): Table {
    const picked = new Table(0)
    picked.columns = this.columns.map((values) => rows.map((row) => values[row]!))
    picked.length = rows.length
    return picked
  }

  async *batches(rows: readonly number[], positions: readonly number[]): AsyncIterable<ColumnBatch> {
    for (let from = 0; from < rows.length; from += BATCH_ROWS) {
      if (from > 0) await breathe()
      const { length, columns } = this.pick(rows.slice(from, from + BATCH_ROWS))
      yield { length, columns: positions.map((position) => ({ kind: 'values', values: columns[position]! })) }
    }
  }
}
