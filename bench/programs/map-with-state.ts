// Runs phases of mapWithState on a checkpoint, and prints a line of JSON for each. The records are generated inside each
// batch, so a batch's time is that of making them, the function, the state and the commit.

import { Milliseconds, SparkContext, SparkSession, StatCounter, StateSpec, StreamingContext } from 'millrace'
import { filter, firstValueFrom } from 'rxjs'
import { type Job, type Phase, type PhaseResult, recordsOf } from '../support/keyed-records.js'

const { checkpoint, budget, state: kind, phases } = JSON.parse(process.argv[2]!) as Job
const sc = new SparkContext('local', 'map-with-state')
if (budget) SparkSession.builder().getOrCreate().conf.set('spark.millrace.state.memoryBudget', budget)
const ssc = new StreamingContext(sc, Milliseconds(5))
ssc.checkpoint(checkpoint)

const counting = StateSpec.function<string, number, number, number>((_, value, state) => {
  state.update((state.getOption() ?? 0) + value)
  return state.get()
})
const summarizing = StateSpec.function<string, number, StatCounter, number>((_, value, state) => {
  state.update((state.getOption() ?? new StatCounter()).merge(value))
  return state.get().count()
})

const queue: { phase: Phase; batch: number }[][] = []
let checksum = 0
const pairs = ssc.queueStream(queue).flatMap(({ phase, batch }) => recordsOf(phase, batch))
const counts = kind === 'number' ? pairs.mapWithState(counting) : pairs.mapWithState(summarizing)
counts.foreachRDD(async (rdd) => {
  const sum = await rdd.fold(0, (a, b) => a + b)
  checksum += sum
})
await ssc.start()

const finished$ = ssc.query!.progress$.pipe(filter(({ numInputRows }) => numInputRows > 0))
for (const phase of phases) {
  const batchMs: number[] = []
  let stored = { keys: 0, spilled: 0 }
  checksum = 0
  for (let batch = 0; batch < phase.batches; batch++) {
    queue.push([{ phase, batch }])
    const { numInputRows, processedRowsPerSecond, stateOperators } = await firstValueFrom(finished$)
    // Durations are rounded to milliseconds, and the rate is not.
    batchMs.push((1000 * numInputRows) / processedRowsPerSecond)
    stored = { keys: stateOperators[0]!.numRowsTotal, spilled: stateOperators[0]!.customMetrics!.numRowsSpilled! }
  }
  console.log(JSON.stringify({ batchMs, checksum, ...stored } satisfies PhaseResult))
}
await ssc.awaitTermination()
