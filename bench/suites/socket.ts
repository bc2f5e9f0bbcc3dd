// The checkpointed socket word count: start-up, latency, memory, idle CPU and throughput. This process is the server.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { type AddressInfo, createServer, type Socket } from 'node:net'
import { setTimeout } from 'node:timers/promises'
import { Contender, type Launch, millrace, spark, withScratch } from '../support/contender.js'
import { median, printTable } from '../support/report.js'
import { lineMaker, WORDS_PER_LINE } from '../support/text.js'

const WATCHED = 'HELLO'
const PINGS = 100
const PAUSE_MS = 200
const IDLE_MS = 10_000
const BLOCK_LINES = 50_000
const POUR_MS = 10_000

interface Engine {
  launch(...args: string[]): Launch
  /** How many fresh processes the start-up time is the median of. */
  readonly starts: number
  /** How many blocks are sent before waiting for the result. Spark's socket source slows down badly on a long backlog. */
  readonly blocks: number
}

const MILLRACE: Engine = { launch: (...args) => millrace('live-word-count.ts', ...args), starts: 9, blocks: 40 }
const SPARK: Engine = { launch: (...args) => spark('live_word_count.py', ...args), starts: 3, blocks: 1 }

interface Session {
  readonly contender: Contender
  readonly peer: Socket
  readonly firstResultMs: number
  /** Sends the watched word, and resolves when the engine has printed its new count, to the time at which its sink had it. */
  ping(): Promise<bigint>
}

function withSession<T>(launch: Engine['launch'], work: (session: Session) => Promise<T>): Promise<T> {
  return withScratch(async (checkpoint) => {
    const server = createServer({ noDelay: true }).listen(0, '127.0.0.1')
    await once(server, 'listening')
    const contender = new Contender(launch(String((server.address() as AddressInfo).port), checkpoint, WATCHED))
    try {
      const firstLine = contender.nextLine()
      const [peer] = (await Promise.race([once(server, 'connection'), firstLine])) as [Socket]
      peer.on('error', () => {})
      let sent = 0
      const ping = async (answer = contender.nextLine()) => {
        peer.write(`${WATCHED} world\n`)
        const [count, time] = (await answer).split(' ')
        assert.equal(count, String(++sent))
        return BigInt(time!)
      }
      await ping(firstLine)
      return await work({ contender, peer, ping, firstResultMs: performance.now() - contender.startedAt })
    } finally {
      await contender.kill()
      server.close()
    }
  })
}

async function measureLatency({ contender, ping }: Session) {
  const [toSink, toReader]: [number[], number[]] = [[], []]
  for (let i = 0; i < PINGS; i++) {
    await setTimeout(PAUSE_MS)
    const sentAt = process.hrtime.bigint()
    const inSinkAt = await ping()
    toReader.push(Number(process.hrtime.bigint() - sentAt) / 1e6)
    toSink.push(Number(inSinkAt - sentAt) / 1e6)
  }
  await setTimeout(PAUSE_MS)
  const before = contender.usage()
  await setTimeout(IDLE_MS)
  const idlePercent = (100 * (contender.usage().cpuMs - before.cpuMs)) / IDLE_MS
  const [latencyMs, printedMs] = [median(toSink.slice(PINGS / 2)), median(toReader.slice(PINGS / 2))]
  return { latencyMs, printedMs, residentMb: before.residentMb, idlePercent }
}

async function measureThroughput({ contender, peer, ping }: Session, block: Buffer, blocks: number) {
  const pourFor = async (ms: number) => {
    const startedAt = performance.now()
    let words = 0
    for (; performance.now() - startedAt < ms; words += blocks * BLOCK_LINES * WORDS_PER_LINE) {
      for (let i = 0; i < blocks; i++) if (!peer.write(block)) await once(peer, 'drain')
      await ping()
    }
    return words / (performance.now() - startedAt) / 1000
  }
  await pourFor(POUR_MS / 2)
  const { result, peakMb } = await contender.withPeakMemory(pourFor(POUR_MS))
  return { millionsPerSecond: result, peakMb }
}

async function measure({ launch, starts, blocks }: Engine, block: Buffer, pin: (launch: Launch) => Launch) {
  const firstResults: number[] = []
  for (let i = 0; i < starts; i++)
    firstResults.push(await withSession(launch, async (session) => session.firstResultMs))
  return {
    firstResultMs: median(firstResults),
    ...(await withSession(launch, measureLatency)),
    ...(await withSession(
      (...args) => pin(launch(...args)),
      (session) => measureThroughput(session, block, blocks),
    )),
  }
}

export async function run(): Promise<void> {
  const nextLine = lineMaker()
  const block = Buffer.from(`${Array.from({ length: BLOCK_LINES }, nextLine).join('\n')}\n`)
  const ours = await measure(MILLRACE, block, (launch) => ({
    ...launch,
    command: ['taskset', '-c', '0', ...launch.command],
  }))
  const theirs = await measure(SPARK, block, (launch) => launch)
  const echo = (...args: string[]) => ({ command: [process.execPath, 'bench/programs/synced-echo.js', ...args] })
  const floor = await withSession(echo, measureLatency)
  const lowerWins = (label: string, key: keyof typeof ours) => [label, ours[key], theirs[key], theirs[key] / ours[key]]
  printTable(
    ['Measure', 'Millrace', 'Spark', 'Times better'],
    [
      lowerWins('Process start to first result, ms', 'firstResultMs'),
      lowerWins('Line to result in the sink, ms', 'latencyMs'),
      [
        'The same for a bare loop that syncs the line to disk, ms',
        floor.latencyMs,
        '',
        theirs.latencyMs / floor.latencyMs,
      ],
      lowerWins('Line to result, printed and read by another process, ms', 'printedMs'),
      lowerWins('Resident memory, MB', 'residentMb'),
      ['CPU while idle, %', ours.idlePercent, theirs.idlePercent, ''],
      [
        'M words/s (Millrace on one core)',
        ours.millionsPerSecond,
        theirs.millionsPerSecond,
        ours.millionsPerSecond / theirs.millionsPerSecond,
      ],
      lowerWins('Peak memory at full load, MB', 'peakMb'),
    ],
  )
}
