import { ViewCache } from '../../common/typed-arrays.js'
import type { DataType } from '../../types/data-type.js'
import type { Value } from '../../types/value.js'
import { FieldIndex } from './field-index.js'
import { LearnedGaps } from './learned-gaps.js'
import { PlainNumber, plainStringEnd, ShortTexts } from './plain-values.js'
import type { JsonReader } from './reader.js'

/** Moves past the next value. If it does not fit the type, notes the problem in the reader and gives undefined. */
export type ReadValue<Result = Value> = (reader: JsonReader) => Result | null | undefined

/** A field to read from an object, and the position in the result that takes it. */
export interface WantedField<Cell> {
  readonly name: string
  readonly position: number
  readonly read: ReadValue<Cell>
  /** Set if `read` gives ordinary values of this type. The plainest are then read without it. */
  readonly type?: DataType
}

/** Which plain values a field takes. `bound` is above the size of each whole number that it takes. */
const SHORTCUTS: Readonly<Record<string, { text?: true; fraction?: true; bound?: number }>> = {
  string: { text: true },
  smallint: { bound: 2 ** 15 },
  int: { bound: 2 ** 31 },
  bigint: { bound: Infinity },
  double: { bound: Infinity, fraction: true },
}

// One of each serves all readers, as none is in use while another reader runs.
const views = new ViewCache()
const number = new PlainNumber()
const texts = new ShortTexts()

/** Reads the object that starts here. A field that does not fit is null, and the others keep their values. */
export function objectReader<Cell>(width: number, wanted: readonly WantedField<Cell>[]) {
  const index = new FieldIndex(wanted.map(({ name }, i) => [name, i]))
  const nulls: (Cell | null)[] = Array.from({ length: width }, () => null)
  const fields = wanted.map(({ position, read, type }) => {
    const { text = false, fraction = false, bound = 0 } = SHORTCUTS[type?.kind ?? ''] ?? {}
    return { position, read, text, fraction, bound }
  })
  const gaps = new LearnedGaps()

  return (reader: JsonReader): (Cell | null)[] => {
    const row = nulls.slice()
    const { bytes, end } = reader
    const view = views.of(bytes)
    for (let gap = 0, at = reader.at; ; gap++) {
      const length = gaps.match(gap, view, at, end)
      let found: number
      if (length > 0) {
        if (gap === 0) reader.descend()
        found = gaps.fields[gap]!
        at += length
      } else {
        reader.at = at
        if (!(gap === 0 ? reader.firstField() : reader.nextField())) return row
        found = index.find(reader)
        if (reader.at < end && bytes[reader.at] === 0x20) reader.at++
        gaps.learn(gap, view, at, reader.at - at, found)
        at = reader.at
      }

      const field = found < 0 ? undefined : fields[found]!
      if (at < end && bytes[at] === 0x22) {
        const close = field === undefined || field.text ? plainStringEnd(bytes, view, at + 1, end) : -1
        if (close >= 0) {
          if (field !== undefined) row[field.position] = texts.decode(bytes, view, at + 1, close) as Cell
          at = close + 1
          continue
        }
      } else if (at < end && (field === undefined || field.bound > 0)) {
        const after = number.scan(bytes, at, end)
        const fits =
          field === undefined || ((number.isInteger || field.fraction) && Math.abs(number.value) < field.bound)
        if (after >= 0 && fits) {
          if (field !== undefined) row[field.position] = number.value as Cell
          at = after
          continue
        }
      }

      reader.at = at
      if (field === undefined) reader.skip()
      else {
        const value = field.read(reader)
        if (value !== undefined) row[field.position] = value
      }
      at = reader.at
    }
  }
}
