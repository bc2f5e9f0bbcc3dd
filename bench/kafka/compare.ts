// Each engine runs a job three times in one process, with checkpoints on. The first run saves its results, which are
// checked, and warms the engine up. The second reads almost nothing, and its time is subtracted from that of the third.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { KafkaCluster } from '../../scripts/kafka-cluster.js'
import { Contender, type Launch, withScratch } from '../support/contender.js'
import { printTable } from '../support/report.js'
import { ENGINES } from './engines.js'
import type { Job } from './jobs.js'
import { fillTopic, PARTITIONS } from './topics.js'

const SCALE = Number(process.env.BENCH_SCALE ?? 1)
const SIZES = { checked: 120_000, tiny: PARTITIONS, full: Math.ceil(5e6 * SCALE) }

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

/** The first run writes a line for each update: a key and its amounts, with tabs between them. */
function givenAnswer(folder: string): Answer {
  const lines = readFileSync(join(folder, 'answer.tsv'), 'utf8').trimEnd().split('\n')
  return new Map(lines.map((line) => line.split('\t')).map(([key, ...amounts]) => [key!, amounts.map(Number)]))
}

/** A program prints `finished` after each run, with the number of records read if its engine reports it. */
async function nextRun(contender: Contender): Promise<{ ms: number; records?: string }> {
  const startedAt = performance.now()
  for (;;) {
    const [word, records] = (await contender.nextLine()).split('\t')
    if (word === 'finished') return { ms: performance.now() - startedAt, records }
  }
}

async function measure(launch: Launch) {
  const contender = new Contender(launch)
  try {
    await nextRun(contender)
    const startUp = await nextRun(contender)
    const cpuBefore = contender.usage().cpuMs
    const { result, peakMb } = await contender.withPeakMemory(nextRun(contender))
    if (result.records) assert.equal(Number(result.records), SIZES.full)
    const cpuSeconds = (contender.usage().cpuMs - cpuBefore) / 1000
    return { millionsPerSecond: SIZES.full / (result.ms - startUp.ms) / 1000, peakMb, cpuSeconds }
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
    const figures = await withScratch(async (folder) => {
      const measured = await measure(prepare(folder)(servers, job.query, folder, ...topics))
      checkAnswer(givenAnswer(folder), expected, `${engine}'s ${name}`)
      return measured
    })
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
    `${SIZES.full.toLocaleString('en-US')} records. All engines gave the right answer on a sample of ${SIZES.checked.toLocaleString('en-US')}.\n`,
  )
  printTable(['Job', 'Engine', 'M records/s', 'Peak memory, MB', 'CPU time, s'], figures)
  console.log()
  printTable(['Job', 'Times the faster peer', 'Target', "Share of the leaner peer's memory"], ratios)
}
