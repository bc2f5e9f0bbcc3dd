import { lineMaker, seededRandom } from '../support/text.js'

/** A job is a query, written once for each engine in bench/programs, and the records that it reads. */
export interface Job {
  /** The programs know the query by this name. */
  readonly query: string
  /** Makes the same records each time. Jobs with the same function share their topics. */
  readonly records: () => () => string
  /** How many times as fast as the faster peer Millrace is meant to be. */
  readonly target: number
  /** What one record adds to the answer, worked out without any engine: a key and some amounts, any number of times. */
  contributions(record: string): [key: string, ...amounts: number[]][]
}

const WINDOW_MS = 10_000
const KINDS = ['view', 'click', 'purchase']

/** Page events with seven fields, ten to the millisecond. */
function eventMaker(): () => string {
  const random = seededRandom(2)
  const below = (limit: number) => Math.floor(limit * random())
  let made = 0
  return () =>
    JSON.stringify({
      user_id: `u${below(1e6)}`,
      page: `/page${below(5000).toString(36)}`,
      campaign: below(1000),
      kind: KINDS[below(KINDS.length)],
      amount: below(10_000) / 100,
      time_ms: 1_700_000_000_000 + Math.floor(made++ / 10),
      ip: `10.0.${below(256)}.${below(256)}`,
    })
}

/** Five million draws give about 1.8 million distinct keys. */
function keyMaker(): () => string {
  const random = seededRandom(3)
  return () => `user-${Math.floor(2e6 * random())}`
}

export const JOBS = {
  wordcount: {
    query: 'wordcount',
    records: lineMaker,
    target: 3,
    contributions: (line) => line.split(' ').map((word) => [word, 1]),
  },
  udf: {
    query: 'udf',
    records: lineMaker,
    target: 1.5,
    contributions: (line) => [line, `${line} ${line.length}`].map((text) => [String(text.length), 1]),
  },
  windows: {
    query: 'windows',
    records: eventMaker,
    target: 3,
    contributions(record) {
      const { kind, campaign, amount, time_ms: time } = JSON.parse(record)
      return kind === 'view' ? [[`${time - (time % WINDOW_MS)} ${campaign}`, 1, amount]] : []
    },
  },
  keys: { query: 'keys', records: keyMaker, target: 3, contributions: (key) => [[key, 1]] },
} satisfies Record<string, Job>
