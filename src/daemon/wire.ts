import type { StreamingQueryProgress } from '../streaming/progress.js'

// What the API sends, and the dashboard reads.

export const QUERY_STATUSES = ['running', 'restarting', 'failed', 'stopped', 'finished'] as const
export type QueryStatus = (typeof QUERY_STATUSES)[number]

export interface Failure {
  readonly timestamp: string
  readonly condition: string
  readonly message: string
}

export interface QuerySummary {
  readonly id: string
  readonly name: string | null
  readonly status: QueryStatus
  readonly lastProgress: StreamingQueryProgress | null
  /** Why it is restarting or has failed. */
  readonly error: Failure | null
}

/** Counts since the daemon started. */
export interface Totals {
  batches: number
  inputRows: number
  outputRows: number
  lateRows: number
  skippedRows: number
  deadLetters: number
  failures: number
}

export interface QueryDetail extends QuerySummary {
  readonly runId: string
  /** Spark's status message. */
  readonly activity: string
  readonly nextRestart: string | null
  /** Whether `start` can bring it back. */
  readonly isRestartable: boolean
  readonly lag: number
  readonly totals: Readonly<Totals>
  /** The newest first. */
  readonly recentErrors: readonly Failure[]
}

/** One second of a query's life. */
export interface Sample {
  /** Seconds since 1970. */
  readonly time: number
  inputRows: number
  outputRows: number
  /** The longest batch that ended in it. */
  durationMs: number | null
  lag: number
  stateRows: number
}
