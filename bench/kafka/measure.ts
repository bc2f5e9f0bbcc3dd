// An engine runs a job three times in one process, with checkpoints on. The first run saves its results, which are
// checked, and warms the engine up. The second reads almost nothing, and its time is subtracted from that of the third.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { SparkSession } from 'millrace'
import { Contender, withScratch } from '../support/contender.js'
import { checkAnswer, expectedAnswer } from './answers.js'
import type { Engine } from './engines.js'
import type { Job } from './jobs.js'
import { fillTopic, PARTITIONS } from './topics.js'

export const RECORDS = Math.ceil(5e6 * Number(process.env.BENCH_SCALE ?? 1))
/** Enough that Millrace's workers take part in what is checked. */
export const CHECKED_RECORDS = Math.min(600_000, RECORDS)

/** A job's topics, one for each run. */
export interface Input {
  readonly servers: string
  readonly topics: readonly string[]
  readonly records: number
}

export async function fillTopics(servers: string, name: string, job: Job, records: number): Promise<Input> {
  const sizes = Object.entries({ checked: CHECKED_RECORDS, tiny: PARTITIONS, full: records })
  for (const [size, count] of sizes) await fillTopic(servers, `${name}-${size}`, count, job.records(), job.compression)
  return { servers, topics: sizes.map(([size]) => `${name}-${size}`), records }
}

/** A program prints `finished` after each run, with the number of records read if its engine reports it. */
async function nextRun(contender: Contender): Promise<{ ms: number; records?: string }> {
  const startedAt = performance.now()
  for (;;) {
    const [word, records] = (await contender.nextLine()).split('\t')
    if (word === 'finished') return { ms: performance.now() - startedAt, records }
  }
}

/** So that no engine meets a cold broker, or a disk that is still being written. */
async function settle({ servers, topics, records }: Input): Promise<void> {
  execFileSync('sync')
  const spark = SparkSession.builder().master('local').getOrCreate()
  const options = { 'kafka.bootstrap.servers': servers, subscribe: topics.at(-1) }
  assert.equal(await spark.read.format('kafka').options(options).load().count(), records)
}

/** Gives what measures an engine on the job. */
export function measurer(job: Job, input: Input) {
  const { servers, topics, records } = input
  const expected = expectedAnswer(job, CHECKED_RECORDS)
  return (label: string, engine: Engine) =>
    withScratch(async (folder) => {
      await settle(input)
      const contender = new Contender(engine(folder)(servers, job.query, folder, ...topics))
      try {
        await nextRun(contender)
        const startUp = await nextRun(contender)
        const cpuBefore = contender.usage().cpuMs
        const { result, peakMb } = await contender.withPeakMemory(nextRun(contender))
        const cpuSeconds = (contender.usage().cpuMs - cpuBefore) / 1000
        if (result.records) assert.equal(Number(result.records), records)
        checkAnswer(folder, expected, label)
        return { millionsPerSecond: records / (result.ms - startUp.ms) / 1000, peakMb, cpuSeconds }
      } finally {
        await contender.kill()
      }
    })
}
