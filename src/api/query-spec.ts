import { randomUUID } from 'node:crypto'
import type { QuerySpec } from '../streaming/resources.js'
import { checkpointStore } from './formats.js'
import type { SessionState } from './session-state.js'

type Basics = Pick<
  QuerySpec,
  'name' | 'clock' | 'stopTimeout' | 'recentProgressSize' | 'openCheckpoint' | 'checkpointLocation'
>

/** The daemon sets it, so that a query without a location has a checkpoint to restart from. */
export const temporaryCheckpoints: { make?(): string } = {}

/** The part of a query's spec that follows from the session's configuration. */
export function queryBasics(
  { conf, clock }: SessionState,
  name: string | null,
  checkpointLocation: string | undefined,
): Basics {
  const integer = (key: string) => conf.typed(key).integer(key)!
  const root = conf.get('spark.sql.streaming.checkpointLocation')
  const location = checkpointLocation ?? (root ? `${root}/${name ?? randomUUID()}` : temporaryCheckpoints.make?.())
  const retainedBatches = integer('spark.sql.streaming.minBatchesToRetain')
  const stateMemoryBytes = conf.typed('spark.millrace.state.memoryBudget').bytes('spark.millrace.state.memoryBudget')!
  return {
    name,
    clock,
    checkpointLocation: location,
    stopTimeout: conf.typed('spark.sql.streaming.stopTimeout').milliseconds('spark.sql.streaming.stopTimeout')!,
    recentProgressSize: integer('spark.sql.streaming.numRecentProgressUpdates'),
    openCheckpoint: async (onError) =>
      (await checkpointStore()).openCheckpoint(location, { retainedBatches, stateMemoryBytes, onError }),
  }
}
