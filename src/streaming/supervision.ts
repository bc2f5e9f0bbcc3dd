import type { Observable } from 'rxjs'
import type { ColumnBatch } from '../exec/column-batch.js'
import type { Settings } from '../functions/definition.js'
import type { Query } from '../plan/analyzer/analyze.js'
import type { StreamingQueryProgress } from './progress.js'
import type { OutputMode } from './sink.js'

/** A query as its program sees it: one run, or under a supervisor all of its runs and the pauses between them. */
export interface Lifetime {
  readonly isActive: boolean
  readonly progress$: Observable<StreamingQueryProgress>
  /** Emits once, also to late subscribers. */
  readonly terminated$: Observable<void>
  /** With `drain`, the input taken so far is processed first. */
  stop(options?: { readonly drain?: boolean }): Promise<void>
  awaitTermination(timeoutMs?: number): Promise<boolean>
}

/** What an observer can see of a DataFrame query. Each run has a `rows$` of its own. */
export interface QueryView {
  readonly query: Query
  readonly outputMode: OutputMode
  readonly settings: Settings
  /** The rows of the running batch, on their way to the sink. They are committed when the batch's progress comes. */
  readonly rows$: Observable<ColumnBatch>
}
