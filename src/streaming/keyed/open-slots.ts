import { enlarged } from '../../common/typed-arrays.js'
import { KeyTable } from '../../exec/key-table.js'
import type { Span } from './store/entry.js'

const MOST_SLOTS = 2 ** 18
const MOST_BYTES = 16 * 2 ** 20

/**
 * The slots that are in use, in the order of their opening. One is found by the id that its key has in memory, so a
 * record costs a single hash lookup. Keys that are new or on disk have the id -1, and are numbered here.
 */
export class OpenSlots<Slot> {
  #slots: Slot[] = []
  /** For each slot, the id of its key in memory, or the complement of its id in `#otherKeys`. */
  #ids: number[] = []
  /** For each id in memory, the place of its slot plus one, or 0. */
  #places = new Int32Array(0)
  #otherKeys = new KeyTable()
  #otherSlots: Slot[] = []
  #bytes = 0

  get areMany(): boolean {
    return this.#slots.length >= MOST_SLOTS || this.#bytes >= MOST_BYTES
  }

  get(id: number, { bytes, start, end }: Span): Slot | undefined {
    if (id >= 0) {
      const place = id < this.#places.length ? this.#places[id]! : 0
      return place > 0 ? this.#slots[place - 1] : undefined
    }
    const other = this.#otherKeys.find(bytes, start, end)
    return other >= 0 ? this.#otherSlots[other] : undefined
  }

  add(id: number, { bytes, start, end }: Span, slot: Slot, storedBytes: number): void {
    const place = this.#slots.push(slot)
    this.#bytes += end - start + storedBytes
    if (id >= this.#places.length) this.#places = enlarged(this.#places, Math.ceil(1.5 * id) + 16)
    if (id >= 0) this.#places[id] = place
    else this.#otherSlots.push(slot)
    this.#ids.push(id >= 0 ? id : ~this.#otherKeys.add(bytes, start, end))
  }

  /** Closes every slot. `store` gets the key's bytes only if it has no id. */
  close(store: (slot: Slot, id: number, key: Span | undefined) => void): void {
    const others = this.#otherKeys
    for (let i = 0; i < this.#slots.length; i++) {
      const id = this.#ids[i]!
      if (id < 0)
        store(this.#slots[i]!, -1, { bytes: others.bytes, start: others.startOf(~id), end: others.endOf(~id) })
      else {
        this.#places[id] = 0
        store(this.#slots[i]!, id, undefined)
      }
    }
    if (others.size > 0) this.#otherKeys = new KeyTable()
    this.#slots = []
    this.#ids = []
    this.#otherSlots = []
    this.#bytes = 0
  }
}
