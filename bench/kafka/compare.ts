// Each engine runs a job three times in one process, with checkpoints on. The first run prints its results, which are
// checked, and warms the engine up. The second reads almost nothing, and its time is subtracted from that of the third.
import assert from 'node:assert/strict'
import { KafkaCluster } from '../../scripts/kafka-cluster.js'
import { Contender, type Launch, withScratch } from '../support/contender.js'
import { printTable } from '../support/report.js'
import { ENGINES } from './engines.js'
import type { Job } from './jobs.js'
import { fillTopic, PARTITIONS } from './topics.js'

const SCALE = Number(process.env.BENCH_SCALE ?? 1)
const SIZES = { checked: Math.ceil(120_000 * Math.min(SCALE, 1)), tiny: PARTITIONS, full: Math.ceil(5e6 * SCALE) }

type Answer = Map<string, number[]>

/** Sums of money differ in their last bits with the order of adding. */
const rounded = (answer: Answer) =>
  new Map(Array.from(answer, ([key, amounts]) => [key, amounts.map((amount) => amount.toFixed(2)).join()]))

function expectedAnswer(job: Job): Answer {
  const answer: Answer = new Map()
  for (const record of Array.from({ length: SIZES.checked }, job.records())) {
    for (const [key, ...amounts] of job.contributions(record)) {
      const before = answer.get(key)
      answer.set(
        key,
        amounts.map((amount, i) => amount + (before?.[i] ?? 0)),
      )
    }
  }
  return answer
}

/** A program prints `row`, a key and its amounts for each update, with tabs between them, and `finished` after each run. */
async function nextRun(contender: Contender): Promise<{ answer: Answer; ms: number }> {
  const startedAt = performance.now()
  const answer: Answer = new Map()
  for (;;) {
    const [kind, key, ...amounts] = (await contender.nextLine()).split('\t')
    if (kind === 'finished') return { answer, ms: performance.now() - startedAt }
    if (kind === 'row') answer.set(key!, amounts.map(Number))
  }
}

async function measure(launch: Launch) {
  const contender = new Contender(launch)
  try {
    const { answer } = await nextRun(contender)
    const startUp = await nextRun(contender)
    const cpuBefore = contender.usage().cpuMs
    const { result, peakMb } = await contender.withPeakMemory(nextRun(contender))
    const cpuSeconds = (contender.usage().cpuMs - cpuBefore) / 1000
    return { answer, millionsPerSecond: SIZES.full / (result.ms - startUp.ms) / 1000, peakMb, cpuSeconds }
  } finally {
    await contender.kill()
  }
}

function checkAnswer(given: Answer, expected: Answer, label: string): void {
  const texts = rounded(given)
  assert.equal(given.size, expected.size, `${label} gives the wrong number of rows`)
  for (const [key, amounts] of rounded(expected)) assert.equal(texts.get(key), amounts, `${label} is wrong for ${key}`)
}

async function runJob(name: string, job: Job, servers: string, topics: readonly string[]) {
  const expected = expectedAnswer(job)
  const results = []
  for (const [engine, prepare] of Object.entries(ENGINES)) {
    const { answer, ...figures } = await withScratch((folder) =>
      measure(prepare(folder)(servers, job.query, folder, ...topics)),
    )
    checkAnswer(answer, expected, `${engine}'s ${name}`)
    results.push({ name, engine, ...figures })
  }
  return results
}

/** Runs the jobs on every engine against one broker, and prints the figures and the ratios. */
export async function compare(jobs: Readonly<Record<string, Job>>): Promise<void> {
  const cluster = await KafkaCluster.start({ jvmFlags: [], settings: { 'num.partitions': PARTITIONS } })
  const filled = new Map<Job['records'], string[]>()
  const figures: (string | number)[][] = []
  const ratios: (string | number)[][] = []
  try {
    for (const [name, job] of Object.entries(jobs)) {
      if (!filled.has(job.records)) {
        const topics = Object.entries(SIZES).map(([size, count]) => [`${name}-${size}`, count] as const)
        for (const [topic, count] of topics) await fillTopic(cluster.servers(), topic, count, job.records())
        filled.set(
          job.records,
          topics.map(([topic]) => topic),
        )
      }
      const results = await runJob(name, job, cluster.servers(), filled.get(job.records)!)
      const [ours, ...peers] = results
      figures.push(...results.map((result) => Object.values(result)))
      ratios.push([
        name,
        ours!.millionsPerSecond / Math.max(...peers.map((peer) => peer.millionsPerSecond)),
        job.target,
        ours!.peakMb / Math.min(...peers.map((peer) => peer.peakMb)),
      ])
    }
  } finally {
    await cluster.destroy()
  }
  console.log(
    `${SIZES.full.toLocaleString('en-US')} records. All engines gave the right answer for the first ${SIZES.checked.toLocaleString('en-US')}.\n`,
  )
  printTable(['Job', 'Engine', 'M records/s', 'Peak memory, MB', 'CPU time, s'], figures)
  console.log()
  printTable(['Job', 'Times the faster peer', 'Target', "Share of the leaner peer's memory"], ratios)
}
