import { enlarged } from '../../common/typed-arrays.js'
import { GroupKeys } from '../../exec/aggregate/group-keys.js'
import type { DataType } from '../../types/data-type.js'
import type { Value } from '../../types/value.js'
import { expiryOf } from '../event-time/time.js'
import { compareKeys } from './entry-state.js'

const CACHE_BITS = 8

const slotOf = (expiry: number) => Math.imul(expiry | 0, 0x9e3779b1) >>> (32 - CACHE_BITS)

/**
 * Numbers the windows or times that groups are keyed by. Many groups share each one, and its number is much quicker to
 * encode, hash and compare for every row than its two timestamps.
 */
export class TimeKeys {
  readonly keys: GroupKeys
  /** `window` gives the same array for row after row, so comparing by identity is enough. */
  readonly #cached: (Value | undefined)[] = Array.from({ length: 1 << CACHE_BITS })
  readonly #cachedIds = new Int32Array(1 << CACHE_BITS)
  #expiries = new Float64Array(0)
  #holders = new Int32Array(0)

  constructor(type: DataType) {
    this.keys = new GroupKeys([type])
  }

  get memoryBytes(): number {
    return this.keys.table.memoryBytes + this.#expiries.byteLength + this.#holders.byteLength
  }

  /** A new value is added, and must then be held. */
  idOf(value: Value): number {
    const slot = slotOf(expiryOf(value))
    return this.#cached[slot] === value ? this.#cachedIds[slot]! : this.#lookUp(value, slot)
  }

  expiryOf(id: number): number {
    return this.#expiries[id]!
  }

  valuesOf(ids: readonly number[]): Value[] {
    let last: { id: number; value: Value } | undefined
    return ids.map((id) => {
      if (id !== last?.id) last = { id, value: this.keys.valuesOf(id)[0]! }
      return last.value
    })
  }

  compare(a: number, b: number): number {
    return this.#expiries[a]! - this.#expiries[b]! || compareKeys(this.keys.table, a, b)
  }

  hold(id: number): void {
    this.#holders[id]!++
  }

  release(id: number): void {
    if (--this.#holders[id]! > 0) return
    this.keys.table.remove(id)
    this.#cached[slotOf(this.#expiries[id]!)] = undefined
  }

  #lookUp(value: Value, slot: number): number {
    const id = this.keys.idOf([value])
    if (id >= this.#holders.length) {
      this.#holders = enlarged(this.#holders, 2 * id + 16)
      this.#expiries = enlarged(this.#expiries, this.#holders.length)
    }
    this.#expiries[id] = expiryOf(value)
    this.#cached[slot] = value
    this.#cachedIds[slot] = id
    return id
  }
}
