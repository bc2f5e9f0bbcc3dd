import type { Cell, DatabaseColumn } from '../../sources/jdbc/database.js'
import { asBuffer } from '../../src/common/typed-arrays.js'
import type { DataType } from '../../src/types/data-type.js'
import { formatTimestamp } from '../../src/types/datetime-text.js'
import type { Long } from '../../src/types/long.js'
import type { TimeZone } from '../../src/types/time-zone.js'
import { isIntegral } from '../../src/types/type-traits.js'
import type { Value } from '../../src/types/value.js'
import { textOf } from '../../src/types/value-text.js'

/** Turns values of `type` into cells for a column. Decimals and times travel as text, so that no digit is lost. */
export function cellWriter(type: DataType, column: DatabaseColumn, timeZone: TimeZone): (value: Value) => Cell {
  const write = nonNullWriter(type, column, timeZone) as (value: Value) => Cell
  return (value) => (value === null ? null : write(value))
}

function nonNullWriter(type: DataType, column: DatabaseColumn, timeZone: TimeZone): (value: never) => Cell {
  // A driver would bind a number as a DOUBLE.
  if (isIntegral(type)) return BigInt
  switch (type.kind) {
    case 'array': {
      const element = cellWriter(type.elementType, column, timeZone)
      return (values: readonly Value[]) => values.map(element)
    }
    case 'binary':
      return asBuffer
    case 'timestamp':
      if (column.clock === 'utc') return formatTimestamp
      if (column.clock === 'offset') return (instant: Long) => `${formatTimestamp(instant)}Z`
      return textOf(type, { timeZone, forDisplay: false })
    case 'decimal':
    case 'date':
    case 'timestamp_ntz':
      return textOf(type, { timeZone, forDisplay: false })
    default:
      return (value: Cell) => value
  }
}
