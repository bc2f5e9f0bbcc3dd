// Lines of `user,milliseconds` come from Kafka and from /ingest/events. They are counted by window and by user.
import { type GroupState, SparkSession } from 'millrace'
import { window } from 'millrace/functions'

const [servers, topic, url, folder] = process.argv.slice(2)
const spark = SparkSession.builder().config('spark.sql.streaming.checkpointLocation', folder!).getOrCreate()

const fromKafka = spark.readStream
  .format('kafka')
  .options({
    'kafka.bootstrap.servers': servers,
    subscribe: topic,
    startingOffsets: 'earliest',
    maxOffsetsPerTrigger: 100_000,
  })
  .load()
const fromIngest = spark.readStream.format('http').options({ name: 'events', maxBacklog: '4m' }).load()

const parse = (lines: typeof fromIngest | typeof fromKafka, origin: string) =>
  lines
    .selectExpr("split(CAST(value AS STRING), ',') AS fields")
    .selectExpr(`'${origin}' AS origin`, 'fields[0] AS user', 'timestamp_millis(CAST(fields[1] AS BIGINT)) AS time')
    .withWatermark('time', '2 minutes')
const events = parse(fromKafka, 'kafka').union(parse(fromIngest, 'ingest'))

const windows = events.groupBy(window('time', '10 seconds'), 'origin').count()
const users = events.groupByKey('user').mapGroupsWithState(
  (user, rows, state: GroupState<number>) => {
    state.update((state.getOption() ?? 0) + rows.length)
    return { user: String(user), count: state.get() }
  },
  { outputStructType: 'user STRING, count BIGINT' },
)

for (const [name, frame] of Object.entries({ windows, users })) {
  await frame.writeStream
    .queryName(name)
    .outputMode('update')
    .format('http')
    .options({ url, timeout: '1 second', retryDelay: 10 })
    .start()
}
await spark.streams.awaitAnyTermination()
