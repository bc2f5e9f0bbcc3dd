import type { BatchPlan } from './checkpoint.js'
import type { BatchOutcome } from './dataflow.js'
import type { Stopwatch } from './stopwatch.js'

/** A batch that has been chosen, and is not yet written down. */
export interface NextBatch {
  readonly plan: BatchPlan
  readonly watch: Stopwatch
  /** Call it once the plan is written. If that is not yet durable, `synced` resolves when it is. */
  finish(synced: Promise<void> | undefined): Promise<BatchOutcome>
}

/**
 * Lets a batch compute while the one before it is being committed. Nothing of it reaches the sink or the checkpoint
 * before `finish` is called, so if that never happens it has left no trace outside this run's memory.
 */
export function withHeadStart(run: (planned: Promise<void>) => Promise<BatchOutcome>): NextBatch['finish'] {
  let release!: (synced: Promise<void> | undefined) => void
  const outcome = run(
    new Promise((resolve) => {
      release = resolve
    }),
  )
  outcome.catch(() => {})
  return (synced) => {
    release(synced)
    return outcome
  }
}
