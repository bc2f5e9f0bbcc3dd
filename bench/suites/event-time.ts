// Stateful queries with a watermark: speed beside Spark, flat cost over a long run, and eviction from a large state.
import assert from 'node:assert/strict'
import { utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Contender, type Launch, millrace, spark, withScratch } from '../support/contender.js'
import { eventAt } from '../support/events.js'
import { printTable } from '../support/report.js'

const SCALE = Number(process.env.BENCH_SCALE ?? 1)
const FILES = 8
/** The batches before these let both engines compile their hot code. */
const MEASURED_FILES = 5
const FILE_EVENTS = Math.ceil(100_000 * SCALE)
/** Enough for the write-ahead log to reach its fixed size. */
const SHORT_BATCHES = Math.ceil(200 * SCALE)

async function report<T>(launch: (checkpoint: string) => Launch): Promise<T> {
  return withScratch(async (checkpoint) => {
    const contender = new Contender(launch(checkpoint))
    try {
      return JSON.parse(await contender.nextLine())
    } finally {
      await contender.kill()
    }
  })
}

function writeEvents(folder: string): void {
  for (let file = 0; file < FILES; file++) {
    const lines = Array.from({ length: FILE_EVENTS }, (_, i) => {
      const { user, id, millis, amount } = eventAt(file * FILE_EVENTS + i)
      return `${JSON.stringify({ user, id, time: new Date(millis), amount })}\n`
    })
    const path = join(folder, `${file}.json`)
    writeFileSync(path, lines.join(''))
    // Both engines take the oldest file first.
    utimesSync(path, Date.now() / 1000, Date.now() / 1000 - FILES + file)
  }
}

async function speed(folder: string, query: string) {
  const measure = async (launch: typeof millrace, program: string) => {
    const batches = await report<[ms: number, rows: number][]>((checkpoint) =>
      launch(program, folder, checkpoint, query),
    )
    const ms = batches.slice(FILES - MEASURED_FILES, FILES).reduce((sum, [each]) => sum + each, 0)
    return { rate: (MEASURED_FILES * FILE_EVENTS) / ms / 1000, rows: batches.map(([, rows]) => rows) }
  }
  const ours = await measure(millrace, 'event-time-files.ts')
  const theirs = await measure(spark, 'event_time_files.py')
  assert.deepEqual(ours.rows, theirs.rows, `The engines gave different numbers of rows for ${query}.`)
  return [query, ours.rate, theirs.rate, ours.rate / theirs.rate]
}

type Cost = Record<'stateRows' | 'checkpointMb' | 'databaseMb' | 'residentMb' | 'lastBatchMs', number>

const soak = (query: string, batches: number, delay: string) =>
  report<Cost>((checkpoint) => millrace('event-time-soak.ts', checkpoint, query, String(batches), delay))

export async function run(): Promise<void> {
  const speeds = await withScratch(async (folder) => {
    writeEvents(folder)
    const rows = []
    for (const query of ['tumbling', 'sliding', 'sessions', 'deduplication', 'join'])
      rows.push(await speed(folder, query))
    return rows
  })
  printTable(['M JSON rows/s', 'Millrace', 'Spark', 'Times better'], speeds)

  const growth = []
  for (const query of ['tumbling', 'sessions', 'deduplication', 'join']) {
    const short = await soak(query, SHORT_BATCHES, '10 seconds')
    const long = await soak(query, 10 * SHORT_BATCHES, '10 seconds')
    for (const [label, key] of [
      ['resident MB', 'residentMb'],
      ['checkpoint with its write-ahead log, MB', 'checkpointMb'],
      ['checkpoint once stopped, MB', 'databaseMb'],
    ] as const)
      growth.push([`${query}, ${label}`, short[key], long[key], long[key] / short[key]])
  }
  console.log()
  printTable(['Peak', `${SHORT_BATCHES} batches`, `${10 * SHORT_BATCHES} batches`, 'Ratio'], growth)

  // Both runs end with as many keys expiring as arriving. Only the number of keys that stay differs.
  const small = await soak('deduplication', 4 * SHORT_BATCHES, '10 seconds')
  const large = await soak('deduplication', 4 * SHORT_BATCHES, `${2 * SHORT_BATCHES} seconds`)
  const row = (label: string, key: keyof Cost) => [label, small[key], large[key], large[key] / small[key]]
  console.log()
  printTable(
    ['Eviction', 'Short delay', 'Long delay', 'Ratio'],
    [row('Keys held', 'stateRows'), row('Batch, ms', 'lastBatchMs')],
  )
}
