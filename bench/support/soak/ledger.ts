import assert from 'node:assert/strict'
import type { Part } from '../flaky-endpoint.js'
import { seededRandom } from '../text.js'

export const BLOCK_LINES = 2000
const BLOCKS = 50
const USERS = 20_000
const WINDOW_MS = 10_000

export type Origin = 'kafka' | 'ingest'

export interface CountRow {
  readonly user?: string
  readonly window?: { readonly start: string }
  readonly origin?: Origin
  readonly count: number
}

const add = (counts: Map<string, number>, key: string, amount: number) =>
  counts.set(key, (counts.get(key) ?? 0) + amount)
const totalOf = (counts: Map<string, number>) => [...counts.values()].reduce((sum, count) => sum + count, 0)

/** Makes the input, and keeps its own count of it to hold against the daemon's. */
export class Ledger {
  readonly acknowledged = { kafka: 0, ingest: 0 }
  readonly #random: () => number
  readonly #blocks: { readonly users: readonly string[]; uses: number }[]
  readonly #expectedWindows = new Map<string, number>()
  readonly #windows = new Map<string, number>()
  readonly #users = new Map<string, number>()

  constructor(seed: number) {
    this.#random = seededRandom(seed)
    const user = () => `user${Math.floor(USERS * this.#random())}`
    this.#blocks = Array.from({ length: BLOCKS }, () => ({ users: Array.from({ length: BLOCK_LINES }, user), uses: 0 }))
  }

  /** Counts a block of lines once `deliver` has had it acknowledged. */
  async send(origin: Origin, deliver: (text: string) => Promise<unknown>): Promise<void> {
    const block = this.#blocks[Math.floor(BLOCKS * this.#random())]!
    const time = Date.now()
    await deliver(`${block.users.join(`,${time}\n`)},${time}`)
    block.uses++
    this.acknowledged[origin] += BLOCK_LINES
    add(this.#expectedWindows, `${origin} ${new Date(time - (time % WINDOW_MS)).toISOString()}`, BLOCK_LINES)
  }

  take({ rows }: Part<CountRow>): void {
    for (const { user, window, origin, count } of rows) {
      if (window) this.#windows.set(`${origin} ${window.start}`, count)
      else this.#users.set(user!, count)
    }
  }

  get hasAllOutput(): boolean {
    return Math.min(totalOf(this.#windows), totalOf(this.#users)) >= this.acknowledged.kafka + this.acknowledged.ingest
  }

  verify(): void {
    const expectedUsers = new Map<string, number>()
    for (const { users, uses } of this.#blocks) for (const user of uses > 0 ? users : []) add(expectedUsers, user, uses)
    assert.deepEqual(this.#windows, this.#expectedWindows)
    assert.deepEqual(this.#users, expectedUsers)
  }
}
