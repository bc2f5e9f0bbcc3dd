// Groups each user's events into sessions, which end after a silence. Start `nc -lk 9999`, run
//   millrace run examples/sessionization.ts localhost 9999 10
// and type lines such as `ann /cart`.
import { type GroupState, SparkSession } from 'millrace'

interface Session {
  start: Date
  end: Date
  events: number
  pages: Set<string>
}

const [host, port, gap = '10', checkpointLocation] = process.argv.slice(2)
if (!host || !port) {
  console.error('Usage: sessionization <hostname> <port> [<gap seconds> [<checkpoint folder>]]')
  process.exit(1)
}

const spark = SparkSession.builder().appName('sessionization').getOrCreate()
const lines = spark.readStream.format('socket').options({ host, port, includeTimestamp: true }).load()

const sessions = lines
  .groupByKey(({ value }) => value.split(' ')[0]!)
  .mapGroupsWithState(
    (user, events, state: GroupState<Session>) => {
      const session = state.getOption() ?? {
        start: events[0]!.timestamp,
        end: new Date(0),
        events: 0,
        pages: new Set(),
      }
      for (const { value, timestamp } of events) {
        session.end = timestamp
        session.events++
        session.pages.add(value.split(' ')[1] ?? '/')
      }
      const expired = state.hasTimedOut()
      if (expired) state.remove()
      else {
        state.update(session)
        state.setTimeoutDuration(`${gap} seconds`)
      }
      const durationMs = session.end.getTime() - session.start.getTime()
      return { user, durationMs, events: session.events, pages: [...session.pages], expired }
    },
    {
      outputStructType: 'user STRING, durationMs BIGINT, events INT, pages ARRAY<STRING>, expired BOOLEAN',
      timeoutConf: 'ProcessingTimeTimeout',
    },
  )

const query = await sessions.writeStream
  .outputMode('update')
  .format('console')
  .options({ truncate: false, checkpointLocation })
  .start()
await query.awaitTermination()
