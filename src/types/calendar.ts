import { addExact, floorDiv, floorMod, type Long, multiplyExact } from './long.js'

export const MICROS_PER_SECOND = 1_000_000
export const SECONDS_PER_DAY = 86_400
export const MICROS_PER_DAY = SECONDS_PER_DAY * MICROS_PER_SECOND

const DAYS_PER_400_YEARS = 146_097
/** From 1 March of the year 0 to 1970. */
const DAYS_BEFORE_EPOCH = 719_468

export interface CivilDate {
  readonly year: number
  /** From 1. */
  readonly month: number
  readonly day: number
}

// Both conversions count years from March, which puts the leap day last, within the calendar's 400-year cycle.

const daysBeforeYear = (yearOfCycle: number) => 365 * yearOfCycle + (yearOfCycle >> 2) - Math.floor(yearOfCycle / 100)
const daysBeforeMonth = (monthsSinceMarch: number) => Math.floor((153 * monthsSinceMarch + 2) / 5)

/** Days since 1970. A month or day past its end rolls over. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const months = year * 12 + month - 3
  const years = Math.floor(months / 12)
  const cycles = Math.floor(years / 400)
  const dayOfCycle = daysBeforeYear(years - cycles * 400) + daysBeforeMonth(months - years * 12) + day - 1
  return cycles * DAYS_PER_400_YEARS + dayOfCycle - DAYS_BEFORE_EPOCH
}

export function civilFromDays(days: number): CivilDate {
  const cycles = Math.floor((days + DAYS_BEFORE_EPOCH) / DAYS_PER_400_YEARS)
  const dayOfCycle = days + DAYS_BEFORE_EPOCH - cycles * DAYS_PER_400_YEARS
  const leapDays = Math.floor(dayOfCycle / 1460) - Math.floor(dayOfCycle / 36_524) + Math.floor(dayOfCycle / 146_096)
  const yearOfCycle = Math.floor((dayOfCycle - leapDays) / 365)
  const sinceMarch = dayOfCycle - daysBeforeYear(yearOfCycle)
  const months = Math.floor((5 * sinceMarch + 2) / 153)
  return {
    year: cycles * 400 + yearOfCycle + (months < 10 ? 0 : 1),
    month: months < 10 ? months + 3 : months - 9,
    day: sinceMarch - daysBeforeMonth(months) + 1,
  }
}

export function daysInMonth(year: number, month: number): number {
  return daysFromCivil(year, month + 1, 1) - daysFromCivil(year, month, 1)
}

export function isValidDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysInMonth(year, month))
}

/** Moves a date by months. A day that the new month lacks becomes its last. */
export function addMonths(days: number, months: number): number {
  const { year, month, day } = civilFromDays(days)
  return daysFromCivil(year, month + months, Math.min(day, daysInMonth(year, month + months)))
}

/** From 0 for Monday. */
export function weekdayOf(days: number): number {
  return floorMod(days + 3, 7)
}

export function dayOfYear(days: number): number {
  return days - daysFromCivil(civilFromDays(days).year, 1, 0)
}

/** The date of a wall-clock time. */
export function daysOf(local: Long): number {
  return floorDiv(local, MICROS_PER_DAY) as number
}

/** The wall-clock time at some microseconds into a day. */
export function localTime(days: number, micros: Long = 0): Long {
  return addExact(multiplyExact(days, MICROS_PER_DAY), micros)
}

/** Whole seconds since 1970, rounded down. */
export function secondsOf(micros: Long): number {
  return floorDiv(micros, MICROS_PER_SECOND) as number
}
