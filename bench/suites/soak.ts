// The daemon under full load for SOAK_MINUTES (20 by default): random kills in the first 40 %, and then one long life.
import { median, percentile, printTable } from '../support/report.js'
import { soak } from '../support/soak/soak.js'
import type { Footprint } from '../support/soak/subject.js'

export const runsOnlyWhenNamed = true

const KILLING_SHARE = 0.4
const LIFE_MS = 10_000
const FIFTHS = [0, 1, 2, 3, 4]

export async function run(): Promise<void> {
  const lengthMs = 60_000 * Number(process.env.SOAK_MINUTES ?? 20 * Number(process.env.BENCH_SCALE ?? 1))
  if (!(lengthMs > 0)) throw new Error('SOAK_MINUTES must be a number above 0.')
  const kills = Math.ceil((KILLING_SHARE * lengthMs) / LIFE_MS)
  const { lines, seconds, faults, repeats, healthMs, footprints } = await soak({
    kills,
    lifeMs: (KILLING_SHARE * lengthMs) / kills,
    calmMs: (1 - KILLING_SHARE) * lengthMs,
  })
  printTable(
    ['Measure', 'Result'],
    [
      ['Minutes', seconds / 60],
      ['Lines from Kafka, each counted once', lines.kafka],
      ['Lines from ingest, each counted once', lines.ingest],
      ['Lines a second', (lines.kafka + lines.ingest) / seconds],
      ['Kills', kills],
      ["Endpoint's faults", faults],
      ['Repeated requests, all identical', repeats],
      ['/healthz at p50, ms', median(healthMs)],
      ['/healthz at p99, ms', percentile(healthMs, 0.99)],
      ['/healthz at worst, ms', percentile(healthMs, 1)],
    ],
  )
  const fifth = footprints.length / FIFTHS.length
  const trend = (field: keyof Footprint) =>
    FIFTHS.map((i) => median(footprints.slice(i * fifth, (i + 1) * fifth).map((footprint) => footprint[field])))
  console.log()
  printTable(
    ['Median in each fifth of the last life', ...FIFTHS.map((i) => String(i + 1))],
    [
      ['Resident memory, MB', ...trend('residentMb')],
      ['File descriptors', ...trend('descriptors')],
      ['Checkpoints, MB', ...trend('checkpointMb')],
    ],
  )
}
