// Keyed state on a durable checkpoint: mapWithState's throughput, the cost of a small batch on a large state, and restart.
import assert from 'node:assert/strict'
import { Contender, millrace, withScratch } from '../support/contender.js'
import { type Job, type Phase, type PhaseResult, recordsOf } from '../support/keyed-records.js'
import { median, percentile, printTable } from '../support/report.js'

const SCALE = Number(process.env.BENCH_SCALE ?? 1)
const scaled = (count: number) => Math.ceil(count * SCALE)

const HOT_KEYS = 100_000
const RECORDS = scaled(10_000_000)
const FILL_BATCHES = 10
const FEW_KEYS = 1000
const MANY_KEYS = FILL_BATCHES * scaled(500_000)
const SMALL_BATCH = 100
const SMALL_BATCHES = 500

const sum = (values: readonly number[]) => values.reduce((a, b) => a + b, 0)

/** Runs a job in a process of its own, which is then killed. */
async function perform(job: Job): Promise<{ results: PhaseResult[]; ms: number; cpuMs: number; residentMb: number }> {
  const contender = new Contender(millrace('map-with-state.ts', JSON.stringify(job)))
  try {
    const results: PhaseResult[] = []
    while (results.length < job.phases.length) results.push(JSON.parse(await contender.nextLine()))
    return { results, ms: performance.now() - contender.startedAt, ...contender.usage() }
  } finally {
    await contender.kill()
  }
}

/** The same counts in a Map that saves nothing. It is the peer, and it checks the answer. */
function countInMap(phase: Phase): { ms: number; checksum: number } {
  const started = performance.now()
  const counts = new Map<string, number>()
  let checksum = 0
  for (let batch = 0; batch < phase.batches; batch++) {
    for (const [key, value] of recordsOf(phase, batch)) {
      const count = (counts.get(key) ?? 0) + value
      counts.set(key, count)
      checksum += count
    }
  }
  return { ms: performance.now() - started, checksum }
}

async function throughput(): Promise<void> {
  const rows: (string | number)[][] = []
  for (const batches of [10, 50]) {
    const phase = { batches, records: Math.ceil(RECORDS / batches), keys: HOT_KEYS }
    const peer = countInMap(phase)
    for (const state of ['number', 'StatCounter'] as const) {
      const { results, cpuMs } = await withScratch((checkpoint) => perform({ checkpoint, state, phases: [phase] }))
      const [result] = results
      assert.equal(result!.checksum, peer.checksum)
      const ms = sum(result!.batchMs)
      rows.push([state, phase.records, (batches * phase.records) / ms / 1000, ms / peer.ms, cpuMs / 1000])
    }
  }
  console.log(`mapWithState over ${HOT_KEYS.toLocaleString('en-US')} keys\n`)
  printTable(['state', 'records per batch', 'M records/s', 'time ÷ that of a plain Map', 'CPU s in all'], rows)
}

function smallBatches(keys: number, budget?: string) {
  return withScratch(async (checkpoint) => {
    const job = { checkpoint, budget, state: 'number' } as const
    const fill = { batches: FILL_BATCHES, records: keys / FILL_BATCHES, keys, fills: true }
    const touch = { batches: SMALL_BATCHES, records: SMALL_BATCH, keys }
    // The first round of small batches warms the code up.
    const { batchMs, spilled } = (await perform({ ...job, phases: [fill, touch, touch] })).results[2]!
    const restart = await perform({ ...job, phases: [{ ...touch, batches: 1 }] })
    assert.equal(restart.results[0]!.keys, keys)
    return { keys, spilled, batchMs, restart }
  })
}

export async function run(): Promise<void> {
  await throughput()
  const runs = [await smallBatches(FEW_KEYS), await smallBatches(MANY_KEYS), await smallBatches(MANY_KEYS / 5, '1m')]
  console.log(`\nA batch of ${SMALL_BATCH} random keys, and the time from launch to the first commit after kill -9\n`)
  printTable(
    ['keys stored', 'of which spilled', 'median ms', '÷ that of the first row', 'p99 ms', 'restart s', 'resident MB'],
    runs.map(({ keys, spilled, batchMs, restart }) => [
      keys,
      spilled,
      median(batchMs),
      median(batchMs) / median(runs[0]!.batchMs),
      percentile(batchMs, 0.99),
      restart.ms / 1000,
      restart.residentMb,
    ]),
  )
}
