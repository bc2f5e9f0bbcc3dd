import { civilFromDays, daysFromCivil, daysInMonth, MICROS_PER_DAY, MICROS_PER_SECOND } from './calendar.js'
import { addExact, fitsLong, floorDiv, floorMod, type Long, multiplyExact } from './long.js'
import { findTimeZone, type TimeZone } from './time-zone.js'

const DATE_TEXT = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/s
const TIME_TEXT = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*([^\d\s].*)?)?)?$/s

const twoDigits = (value: number) => String(value).padStart(2, '0')

export function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days)
  const sign = year < 0 ? '-' : year > 9999 ? '+' : ''
  return `${sign}${String(Math.abs(year)).padStart(4, '0')}-${twoDigits(month)}-${twoDigits(day)}`
}

/** A wall-clock time, without trailing zeros in the fraction. */
export function formatTimestamp(local: Long): string {
  const micros = floorMod(local, MICROS_PER_DAY)
  const seconds = Math.floor(micros / MICROS_PER_SECOND)
  const time = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60].map(twoDigits).join(':')
  const fraction = `.${String(micros % MICROS_PER_SECOND).padStart(6, '0')}`.replace(/\.?0+$/, '')
  return `${formatDate(Number(floorDiv(local, MICROS_PER_DAY)))} ${time}${fraction}`
}

/** Reads what `CAST(text AS DATE)` accepts. Anything after the day is ignored. */
export function parseDate(text: string): number | undefined {
  const match = DATE_TEXT.exec(text.trim())
  const days = match ? daysOf(match) : undefined
  return days !== undefined && days === (days | 0) ? days : undefined
}

/** Reads what `CAST(text AS TIMESTAMP)` accepts: a wall-clock time, and the zone if the text names one. */
export function parseTimestamp(text: string): { local: Long; zone: TimeZone | undefined } | undefined {
  const date = DATE_TEXT.exec(text.trim())
  const days = date ? daysOf(date) : undefined
  const time = TIME_TEXT.exec(date?.[4] ?? '0')
  if (days === undefined || !time) return undefined
  const [, hour, minute = 0, second = 0, fraction = '', zoneId] = time
  const zone = zoneId ? findTimeZone(zoneId) : undefined
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59 || (zoneId && !zone)) return undefined
  const seconds = Number(hour) * 3600 + Number(minute) * 60 + Number(second)
  const micros = seconds * MICROS_PER_SECOND + Number(fraction.slice(0, 6).padEnd(6, '0'))
  const local = addExact(multiplyExact(days, MICROS_PER_DAY), micros)
  return fitsLong(local) ? { local, zone } : undefined
}

function daysOf(match: RegExpExecArray): number | undefined {
  const [year, month, day] = [Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1)]
  const valid = month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month)
  return valid ? daysFromCivil(year, month, day) : undefined
}
