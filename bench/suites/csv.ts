// Scan, filter and group-by on a CSV file: a fresh Millrace process beside a Spark that has run the query before.
import assert from 'node:assert/strict'
import { appendFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Contender, type Launch, millrace, spark, withScratch } from '../support/contender.js'
import { median, printTable } from '../support/report.js'

const ROWS = Math.ceil(5_000_000 * Number(process.env.BENCH_SCALE ?? 1))
const ROWS_PER_WRITE = 100_000
const FRESH_PROCESSES = 3
const WARM_UP_RUNS = 2
const WARM_RUNS = 3
const NOTES = ['', 'gift wrap', '"ring twice, then wait"', 'leave at the door', 'zweiter Hof über die Brücke']

function writeOrders(path: string): void {
  let seed = 1
  const below = (bound: number) => {
    seed = (seed * 48_271) % 2_147_483_647
    return seed % bound
  }
  const padded = (value: number) => String(value).padStart(2, '0')
  const order = (id: number) =>
    [
      id,
      `2024-${padded(1 + below(12))}-${padded(1 + below(28))}`,
      `region-${below(50)}`,
      `product-${below(20_000)}`,
      1 + below(10),
      // Quarters add up exactly in any order, so the two engines' sums must be equal.
      (below(2000) / 4).toFixed(2),
      `${NOTES[below(NOTES.length)]}\n`,
    ].join(',')
  writeFileSync(path, 'id,day,region,product,quantity,price,note\n')
  for (let from = 0; from < ROWS; from += ROWS_PER_WRITE) {
    appendFileSync(
      path,
      Array.from({ length: Math.min(ROWS_PER_WRITE, ROWS - from) }, (_, i) => order(from + i)).join(''),
    )
  }
}

async function measure(launch: Launch, runs: number) {
  const contender = new Contender(launch)
  async function results() {
    const found: { ms: number; sinceStartMs: number; cpuMs: number; rows: unknown }[] = []
    for (let cpuBefore = 0; found.length < runs; cpuBefore += found.at(-1)!.cpuMs) {
      const [ms, rows] = JSON.parse(await contender.nextLine())
      found.push({
        ms,
        rows,
        sinceStartMs: performance.now() - contender.startedAt,
        cpuMs: contender.usage().cpuMs - cpuBefore,
      })
    }
    return found
  }
  try {
    return await contender.withPeakMemory(results())
  } finally {
    await contender.kill()
  }
}

export function run(): Promise<void> {
  return withScratch(async (folder) => {
    const path = join(folder, 'orders.csv')
    writeOrders(path)
    const fresh = []
    for (let i = 0; i < FRESH_PROCESSES; i++) fresh.push(await measure(millrace('csv-scan.ts', path, '1'), 1))
    const runs = WARM_UP_RUNS + WARM_RUNS
    const theirs = await measure(spark('csv_scan.py', path, String(runs)), runs)
    const [ours, warm] = [fresh.flatMap(({ result }) => result), theirs.result.slice(WARM_UP_RUNS)]
    for (const { rows } of ours) assert.deepEqual(rows, warm[0]!.rows)

    const row = (label: string, mine: number, other: number) => [label, mine, other, other / mine]
    const startToResult = median(ours.map((each) => each.sinceStartMs))
    console.log(
      `${ROWS.toLocaleString('en-US')} rows, ${Math.round(statSync(path).size / 1e6)} MB. Both gave the same answer.\n`,
    )
    printTable(
      ['Measure', 'Millrace', 'Spark local[2]', 'Times better'],
      [
        row('Millrace from process start, Spark warm, ms', startToResult, median(warm.map((each) => each.ms))),
        row('Both from process start, ms', startToResult, theirs.result[0]!.sinceStartMs),
        row('CPU time, Spark warm, ms', median(ours.map((each) => each.cpuMs)), median(warm.map((each) => each.cpuMs))),
        row('Peak memory, MB', Math.max(...fresh.map(({ peakMb }) => peakMb)), theirs.peakMb),
      ],
    )
  })
}
