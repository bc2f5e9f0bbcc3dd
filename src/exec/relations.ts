import { BIGINT, StructField, StructType } from '../types/data-type.js'
import { BATCH_ROWS, type ColumnBatch, pickColumns } from './column-batch.js'
import type { BatchRelation } from './operator.js'

/** Rows that are already in memory. `batches` is called for each scan. */
export function localRelation(
  description: string,
  schema: StructType,
  batches: () => readonly ColumnBatch[],
): BatchRelation {
  return {
    description,
    schema,
    isStreaming: false,
    scan: (columns) => batches().map((batch) => pickColumns(batch, columns)),
  }
}

export function rangeRelation(start: number, end: number, step: number): BatchRelation {
  const total = Math.max(0, Math.ceil((end - start) / step))
  return {
    description: `Range[${start}, ${end}, step ${step}]`,
    schema: new StructType([new StructField('id', BIGINT, false)]),
    isStreaming: false,
    *scan(columns) {
      for (let done = 0; done < total; done += BATCH_ROWS) {
        const values = new Float64Array(Math.min(BATCH_ROWS, total - done)).map((_, row) => start + (done + row) * step)
        yield { length: values.length, columns: columns.map(() => ({ kind: 'numbers', values })) }
      }
    },
  }
}
