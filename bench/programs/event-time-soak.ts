// Usage: <checkpoint> <query> <batches> <delay>. Runs a query over made-up events, and prints what it cost as JSON.
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { SparkSession } from 'millrace'
import { batchesOf, parseSchema, pickColumns, type SourceProvider } from 'millrace/connector'
import { EVENTS_PER_SECOND, eventAt } from '../support/events.js'
import { median } from '../support/report.js'
import { QUERIES } from './event-time-queries.js'

const [checkpoint, name, batches, delay] = process.argv.slice(2) as [string, string, string, string]

/** Each batch is one second of event time. */
const madeUp: SourceProvider = {
  options: [],
  stream: () => ({
    isStreaming: true,
    identity: 'events',
    description: 'Events',
    schema: parseSchema('user STRING, id BIGINT, time TIMESTAMP, amount INT'),
    open: () => ({
      initialOffset: () => 0,
      latestOffset: (start) => Math.min(Number(start) + 1, Number(batches)),
      *read(start, _, columns) {
        const rows = Array.from({ length: EVENTS_PER_SECOND }, (_, i) => {
          const { user, id, millis, amount } = eventAt(Number(start) * EVENTS_PER_SECOND + i)
          return [user, id, millis * 1000, amount]
        })
        for (const batch of batchesOf(rows, 4)) yield pickColumns(batch, columns)
      },
    }),
  }),
}

const events = SparkSession.builder().getOrCreate().readStream.format(madeUp).load()
const query = await QUERIES[name]!(events.withWatermark('time', delay))
  .writeStream.format('noop')
  .option('checkpointLocation', checkpoint)
  .trigger({ availableNow: true })
  .start()

const sizeOf = (file: string) => statSync(join(checkpoint, file), { throwIfNoEntry: false })?.size ?? 0
const peak = { stateRows: 0, checkpointMb: 0 }
query.progress$.subscribe(({ stateOperators }) => {
  const bytes = sizeOf('checkpoint.db') + sizeOf('checkpoint.db-wal')
  peak.checkpointMb = Math.max(peak.checkpointMb, bytes / 2 ** 20)
  peak.stateRows = Math.max(peak.stateRows, stateOperators[0]!.numRowsTotal)
})
await query.awaitTermination()
const lastBatchMs = median(query.recentProgress.slice(-50).map(({ batchDuration }) => batchDuration))
const databaseMb = sizeOf('checkpoint.db') / 2 ** 20
console.log(JSON.stringify({ ...peak, databaseMb, residentMb: process.resourceUsage().maxRSS / 1024, lastBatchMs }))
