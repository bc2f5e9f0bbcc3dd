/// <reference types="node" preserve="true" />

export type { Catalog } from './api/catalog.js'
export type { Column } from './api/column.js'
export type { RuntimeConfig } from './api/conf.js'
export type { DataFrame } from './api/dataframe.js'
export type { DStream, MapWithStateDStream } from './api/dstream/dstream.js'
export { type Duration, Milliseconds, Minutes, Seconds } from './api/dstream/duration.js'
export { StateSpec } from './api/dstream/state-spec.js'
export { StreamingContext } from './api/dstream/streaming-context.js'
export type { WatermarkOptions } from './api/event-time.js'
export type { ShowOptions } from './api/frame-actions.js'
export type { TimeWindow } from './api/functions/typed-time-windows.js'
export type { GroupedData } from './api/grouped-data.js'
export type * from './api/inferred.js'
export type { KeyValueGroupedDataset } from './api/key-value-grouped.js'
export type { SparkAppHandle, SparkAppListener, SparkAppState } from './api/launcher/app-handle.js'
export { SparkLauncher } from './api/launcher/launcher.js'
export type { DataFrameNaFunctions } from './api/missing-values.js'
export type { StreamingQueryListener, StreamingQueryManager } from './api/query-manager.js'
export type { RDD } from './api/rdd/rdd.js'
export type { Accumulator, AccumulatorParam, Broadcast } from './api/rdd/shared-variables.js'
export { SparkContext } from './api/rdd/spark-context.js'
export type { Reader as DataFrameReader, Reader as DataStreamReader } from './api/reader.js'
export { SparkSession } from './api/session.js'
export type { DataFrameStatFunctions } from './api/statistics.js'
export type { DataStreamWriter } from './api/stream-writer.js'
export type { StreamingQuery } from './api/streaming-query.js'
export * from './api/types.js'
export type { UserDefinedFunction } from './api/udf.js'
export { Window, type WindowSpec } from './api/window.js'
export type { DataFrameWriter } from './api/writer.js'
export { MillraceError } from './common/errors.js'
export { StatCounter } from './common/stat-counter.js'
export { type Daemon, type ServeOptions, serve } from './daemon/serve.js'
export type { State } from './dstream/state.js'
export { registerStateClass, type StateClassOptions } from './streaming/keyed/classes.js'
export type {
  ExpiredTimerInfo,
  GroupState,
  ListState,
  MapState,
  StatefulProcessor,
  StatefulProcessorHandle,
  TimerValues,
  ValueState,
} from './streaming/keyed/groups/contracts.js'
export type { StateSchema } from './streaming/keyed/schema.js'
export type { StreamingQueryProgress, StreamingQueryStatus } from './streaming/progress.js'
export type { ForeachWriter, OutputMode } from './streaming/sink.js'
export type { TriggerOptions } from './streaming/trigger.js'
export type { DataType } from './types/data-type.js'
export { Decimal } from './types/decimal.js'
export type { Row, RowOf } from './types/row-types.js'
