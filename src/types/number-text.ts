import { type Decimal, parseDecimal, powerOfTen } from './decimal.js'
import type { Long } from './long.js'
import { trimBlanks } from './trim.js'

const FLOATING_TEXT = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)[df]?$/i
const HEX_TEXT = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i

/** A DOUBLE as Java prints it: `1.0`, `1.0E10`. */
export function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value)
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0'
  const withPoint = (digits: string) => (digits.includes('.') ? digits : `${digits}.0`)
  const size = Math.abs(value)
  if (size >= 1e-3 && size < 1e7) return withPoint(String(value))
  // Java writes at least two digits, and takes the nearest such number.
  const [digits, exponent] = value.toExponential(value.toExponential().includes('.') ? undefined : 1).split('e')
  return `${digits}E${Number(exponent)}`
}

/** A FLOAT, with the fewest digits that read back as the same value. */
export function formatFloat(value: number): string {
  for (let digits = 2; digits <= 9 && value !== 0; digits++) {
    const shorter = Number(value.toPrecision(digits))
    if (Math.fround(shorter) === value) return formatDouble(shorter)
  }
  return formatDouble(value)
}

/** Reads what `CAST(text AS DOUBLE)` accepts. */
export function parseDouble(text: string): number | undefined {
  const trimmed = trimBlanks(text)
  const digits = FLOATING_TEXT.exec(trimmed)?.[1]
  if (digits) return Number(digits)
  if (/^[+-]?inf(?:inity)?$/i.test(trimmed)) return trimmed.startsWith('-') ? -Infinity : Infinity
  const [, sign, whole = '', fraction = '', exponent] = HEX_TEXT.exec(trimmed) ?? []
  if (exponent)
    return Number(`${sign}1`) * Number.parseInt(whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length)
  return /^[+-]NaN$/.test(trimmed) || trimmed.toLowerCase() === 'nan' ? Number.NaN : undefined
}

/**
 * The FLOAT nearest to a number, given the nearest DOUBLE and the number's own digits. Rounding that DOUBLE again goes
 * wrong where it lies just halfway between two FLOATs and the number does not.
 */
export function nearestFloat(double: number, digits: string | Long | Decimal): number {
  const float = Math.fround(double)
  const other = 2 * double - float
  if (other === float || !Number.isFinite(other) || Math.fround(other) !== other) return float
  const exact = parseDecimal(trimBlanks(String(digits)).replace(/[df]$/i, ''))
  if (!exact) return float
  const half = parseDecimal(double.toExponential(100))!
  const excess = exact.unscaled * powerOfTen(half.scale) - half.unscaled * powerOfTen(exact.scale)
  return excess !== 0n && excess > 0n === other > float ? other : float
}
