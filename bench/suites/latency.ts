// The checkpointed Kafka word count at a steady rate: from when a record is due to be sent until a result includes it.
import { setTimeout } from 'node:timers/promises'
import { sparkKafkaClassPath } from '../kafka/engines.js'
import { recordsFor, withBroker, withProducer } from '../kafka/topics.js'
import { Contender, type Launch, millrace, spark, withScratch } from '../support/contender.js'
import { percentile, printTable } from '../support/report.js'
import { lineMaker } from '../support/text.js'

const RATES = [1000, 100_000]
const WATCHED = 'HELLO'
const SCALE = Number(process.env.BENCH_SCALE ?? 1)
const WARM_UP_MS = 20_000 * SCALE
const MEASURED_MS = 20_000 * SCALE
const DISTINCT_LINES = 200_000

const ENGINES: Record<string, (...args: string[]) => Launch> = {
  Millrace: (...args) => millrace('live-word-count.ts', ...args),
  Spark: (...args) => spark('live_word_count.py', ...args, sparkKafkaClassPath()),
}

/** Each record has the watched word once, and all go to one partition, so its count says how far the engine has come. */
async function latencies(contender: Contender, send: (count: number) => Promise<void>, perSecond: number) {
  await contender.nextLine()
  const total = Math.round((perSecond * (WARM_UP_MS + MEASURED_MS)) / 1000)
  const startedAt = performance.now()
  async function sendAll() {
    for (let sent = 0; sent < total; await setTimeout(1)) {
      const due = Math.min(Math.floor(((performance.now() - startedAt) * perSecond) / 1000) + 1, total)
      await send(due - sent)
      sent = due
    }
  }
  async function receiveAll() {
    const waits = new Float64Array(total)
    for (let done = 0; done < total; ) {
      const counted = Number.parseInt(await contender.nextLine(), 10) - 1
      for (const now = performance.now(); done < counted; done++)
        waits[done] = now - startedAt - (1000 * done) / perSecond
    }
    return [...waits.subarray((perSecond * WARM_UP_MS) / 1000)]
  }
  return (await Promise.all([receiveAll(), sendAll()]))[0]
}

export async function run(): Promise<void> {
  const nextLine = lineMaker()
  const lines = Array.from({ length: DISTINCT_LINES }, () => Buffer.from(nextLine().replace(/^\w+/, WATCHED)))
  let made = 0
  const rows: (string | number)[][] = []
  await withBroker(async (servers) => {
    for (const perSecond of RATES) {
      const figures: number[] = []
      for (const [name, launch] of Object.entries(ENGINES)) {
        const topic = `${name}-${perSecond}`
        const waits = await withProducer(servers, 'none', (producer) =>
          withScratch(async (checkpoint) => {
            const send = (count: number) =>
              producer.write(recordsFor(topic, 1, count, () => lines[made++ % lines.length]!))
            await send(1)
            const contender = new Contender(launch(`${servers}/${topic}`, checkpoint, WATCHED))
            return latencies(contender, send, perSecond).finally(() => contender.kill())
          }),
        )
        figures.push(percentile(waits, 0.5), percentile(waits, 0.99))
      }
      rows.push([perSecond, ...figures, figures[2]! / figures[0]!, figures[3]! / figures[1]!])
    }
  })
  printTable(
    ['Records/s', 'Millrace p50, ms', 'p99, ms', 'Spark p50, ms', 'p99, ms', 'Times quicker, p50', 'p99'],
    rows,
  )
}
