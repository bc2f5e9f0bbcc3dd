import type { Options } from '../../common/options.js'
import { type DataType, STRING } from '../../types/data-type.js'
import type { Decimal } from '../../types/decimal.js'
import type { Value } from '../../types/value.js'
import { bindCast } from '../cast/cast.js'
import type { Settings } from '../definition.js'
import { Datetimes } from './datetimes.js'
import { decimalParser } from './numbers.js'

/** How the options say that dates and numbers are spelt. JSON and CSV share them. */
export interface Spellings {
  readonly datetimes: Datetimes
  readonly parseDecimal: (text: string) => Decimal | undefined
  readonly settings: Settings
}

export function spellingsOf(options: Options, settings: Settings): Spellings {
  return { datetimes: new Datetimes(options, settings), parseDecimal: decimalParser(options), settings }
}

/** Reads text as a cast does, and gives undefined where that would fail. */
export function castFromText(type: DataType, settings: Settings): (text: string) => Value | undefined {
  const { evaluate } = bindCast({ type: STRING, nullable: false }, type, settings, true)
  return (text) => (evaluate(text as never) as Value) ?? undefined
}
