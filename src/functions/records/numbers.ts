import type { DecimalType } from '../../types/data-type.js'
import { digitCount, fitsPrecision, formatDecimal, parseDecimal, rescale } from '../../types/decimal.js'

/** With this many digits or fewer, a number and its power of ten are exact doubles, so one division rounds rightly. */
export const EXACT_DIGITS = 15
export const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15]

/** The unscaled value of a number's text. As in Spark, commas are passed over. */
export function decimalFromText(text: string, { precision, scale }: DecimalType): bigint | undefined {
  const decimal = parseDecimal(text.replaceAll(',', ''))
  const unscaled = decimal && rescale(decimal.unscaled, decimal.scale, scale)
  return unscaled !== undefined && fitsPrecision(unscaled, precision) ? unscaled : undefined
}

/** A DECIMAL as Java's BigDecimal prints it, which uses an exponent below 0.000001. */
export function scientificDecimal(unscaled: bigint, scale: number): string {
  const decimals = digitCount(unscaled) - 1
  return decimals - scale >= -6
    ? formatDecimal(unscaled, scale)
    : `${formatDecimal(unscaled, decimals)}E${decimals - scale}`
}
