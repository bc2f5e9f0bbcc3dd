import type { DataType } from '../../types/data-type.js'
import { Decimal, formatDecimal, type Rounding, rescaleBy } from '../../types/decimal.js'
import type { Long } from '../../types/long.js'
import { isFloating } from '../../types/type-traits.js'

export const isNegative = (number: Long) => number < 0 || Object.is(number, -0)

/** A finite number without its sign. A DOUBLE has its shortest spelling. */
export function magnitudeOf(number: Long, type: DataType): Decimal {
  if (isFloating(type)) return Decimal.parse(String(Math.abs(number as number)))
  return new Decimal(BigInt(number < 0 ? -number : number), type.kind === 'decimal' ? type.scale : 0)
}

/** The digits before the point, and exactly `places` after it. */
export function fixedDigits(
  { unscaled, scale }: Decimal,
  places: number,
  rounding: Rounding,
): [whole: string, fraction: string] {
  const [whole = '', fraction = ''] = formatDecimal(rescaleBy(rounding, unscaled, scale, places), places).split('.')
  return [whole, fraction]
}

/** The same with `wholeDigits` digits before the point, and the power of ten that makes up for that. */
export function scientificDigits(
  { unscaled, scale }: Decimal,
  wholeDigits: number,
  places: number,
  rounding: Rounding,
): [whole: string, fraction: string, exponent: number] {
  const exponent = unscaled === 0n ? 0 : String(unscaled).length - scale - wholeDigits
  const digitsAt = (power: number) => fixedDigits(new Decimal(unscaled, scale + power), places, rounding)
  const carry = digitsAt(exponent)[0].length > wholeDigits ? 1 : 0
  return [...digitsAt(exponent + carry), exponent + carry]
}

export function grouped(digits: string, size: number): string {
  return Array.from(digits, (digit, i) => (i > 0 && (digits.length - i) % size === 0 ? `,${digit}` : digit)).join('')
}
