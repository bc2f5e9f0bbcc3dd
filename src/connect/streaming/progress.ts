import type { SourceProgress, StreamingQueryProgress } from '../../streaming/progress.js'

/** A batch's report as Spark writes it, which leaves out what is empty or not a number. */
export interface SparkProgress extends Omit<Partial<StreamingQueryProgress>, 'sources'> {
  readonly batchId: number
  readonly sources?: readonly Partial<SourceProgress>[]
  readonly observedMetrics?: Readonly<Record<string, Readonly<Record<string, unknown>>>>
}

const NO_RATES = { numInputRows: 0, inputRowsPerSecond: 0, processedRowsPerSecond: 0 }

/** Spark also keeps a report of some triggers that found nothing to do. */
export const ranBatch = ({ durationMs }: SparkProgress): boolean => durationMs?.addBatch !== undefined

/** With every field that a local query's report has. */
export function completed({ observedMetrics: _, ...progress }: SparkProgress, sink?: string): StreamingQueryProgress {
  const noSource = { ...NO_RATES, startOffset: null, endOffset: null, latestOffset: null, metrics: {} }
  return {
    ...NO_RATES,
    eventTime: {},
    stateOperators: [],
    ...progress,
    name: progress.name ?? null,
    sources: (progress.sources ?? []).map((source) => ({
      ...noSource,
      ...source,
      numSkippedRows: 0,
      numDeadLetters: 0,
    })),
    sink: { ...progress.sink, ...(sink && { description: sink }) },
  } as StreamingQueryProgress
}
