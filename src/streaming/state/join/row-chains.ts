import { GroupKeys } from '../../../exec/aggregate/group-keys.js'
import type { JoinKey } from '../../../plan/resolved-plan.js'
import type { Tuple } from '../../../types/value.js'
import type { Side } from './time-bounds.js'

export const NO_KEY = -1

/** A row that waits for partners. */
export interface HeldRow {
  /** Its entry in the state. */
  readonly id: number
  readonly side: Side
  /** Rows that arrived later have greater numbers, also after a restart. */
  readonly number: number
  readonly values: Tuple
  isMatched: boolean
  key: number
  previous: HeldRow | undefined
  next: HeldRow | undefined
}

/** The held rows of each key and side, in the order they arrived. Any row can be taken out at once. */
export class RowChains {
  readonly #keys: GroupKeys
  /** By twice the key plus the side. */
  readonly #firsts: (HeldRow | undefined)[] = []
  readonly #lasts: (HeldRow | undefined)[] = []

  constructor(private readonly joinKeys: readonly JoinKey[]) {
    this.#keys = new GroupKeys(joinKeys.map(({ left }) => left.type))
  }

  get memoryBytes(): number {
    return this.#keys.table.memoryBytes
  }

  /** The number of the key with which a row begins, or NO_KEY if a null keeps it from matching. */
  keyOf(values: Tuple): number {
    for (let i = 0; i < this.joinKeys.length; i++) if (values[i] === null && !this.joinKeys[i]!.nullSafe) return NO_KEY
    const key = this.#keys.idOf(values)
    while (this.#firsts.length <= 2 * key) {
      this.#firsts.push(undefined, undefined)
      this.#lasts.push(undefined, undefined)
    }
    return key
  }

  first(key: number, side: Side): HeldRow | undefined {
    return key === NO_KEY ? undefined : this.#firsts[2 * key + side]
  }

  append(row: HeldRow, key: number): void {
    if (key === NO_KEY) return
    const chain = 2 * key + row.side
    row.key = key
    row.previous = this.#lasts[chain]
    if (row.previous) row.previous.next = row
    else this.#firsts[chain] = row
    this.#lasts[chain] = row
  }

  /** The row keeps its `next`, so that a walk can go on from it. */
  remove({ key, side, previous, next }: HeldRow): void {
    if (key === NO_KEY) return
    if (previous) previous.next = next
    else this.#firsts[2 * key + side] = next
    if (next) next.previous = previous
    else this.#lasts[2 * key + side] = previous
    if (!this.#firsts[2 * key] && !this.#firsts[2 * key + 1]) this.#keys.table.remove(key)
  }
}
