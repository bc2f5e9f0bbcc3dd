/// <reference types="node" preserve="true" />

export type { Options } from './common/options.js'
export {
  type Batches,
  batchesOf,
  type ColumnBatch,
  type Origin,
  pickColumns,
  rowsOf,
  type Vector,
} from './exec/column-batch.js'
export type { BatchRelation } from './exec/operator.js'
export type { Journal, JournalEntry, SourceRecords } from './streaming/checkpoint.js'
export type { SaveMode, Sink, SinkContext, SinkProvider, WriteRequest } from './streaming/sink.js'
export type {
  ErrorPolicy,
  Offset,
  ReadRequest,
  Source,
  SourceContext,
  SourceProvider,
  StreamRelation,
} from './streaming/source.js'
export { parseSchema } from './types/ddl.js'
export { fromJavaScript } from './types/from-javascript.js'
export { toObject } from './types/to-javascript.js'
export type { MapValue, Tuple, Value } from './types/value.js'
