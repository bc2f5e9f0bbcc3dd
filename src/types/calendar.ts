export const MICROS_PER_SECOND = 1_000_000
export const SECONDS_PER_DAY = 86_400
export const MICROS_PER_DAY = SECONDS_PER_DAY * MICROS_PER_SECOND

const DAYS_PER_400_YEARS = 146_097
const MILLIS_PER_DAY = SECONDS_PER_DAY * 1000

export interface CivilDate {
  readonly year: number
  /** From 1. */
  readonly month: number
  readonly day: number
}

// The Gregorian calendar repeats every 400 years, so both conversions shift into the range that Date handles.

/** Days since 1970. A month or day past its end rolls over. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const cycles = Math.floor((year - 2000) / 400)
  return Date.UTC(year - cycles * 400, month - 1, day) / MILLIS_PER_DAY + cycles * DAYS_PER_400_YEARS
}

export function civilFromDays(days: number): CivilDate {
  const cycles = Math.floor(days / DAYS_PER_400_YEARS)
  const date = new Date((days - cycles * DAYS_PER_400_YEARS) * MILLIS_PER_DAY)
  return { year: date.getUTCFullYear() + cycles * 400, month: date.getUTCMonth() + 1, day: date.getUTCDate() }
}

export function daysInMonth(year: number, month: number): number {
  return daysFromCivil(year, month + 1, 1) - daysFromCivil(year, month, 1)
}
