import { MICROS_PER_DAY, MICROS_PER_SECOND } from './calendar.js'
import { INTERVAL_UNITS, type IntervalType } from './data-type.js'
import { formatDecimal } from './decimal.js'
import type { Long } from './long.js'

/** Months in a year-month unit, and microseconds in a day-time unit. */
export const UNIT_SIZES = {
  year: 12,
  month: 1,
  day: MICROS_PER_DAY,
  hour: 3600 * MICROS_PER_SECOND,
  minute: 60 * MICROS_PER_SECOND,
  second: MICROS_PER_SECOND,
} as const

const SEPARATOR_BEFORE = { year: '', month: '-', day: '', hour: ' ', minute: ':', second: ':' } as const

const formatSeconds = (micros: bigint) => formatDecimal(micros, 6).replace(/\.?0+$/, '')

/** As in `INTERVAL '1 02:30' DAY TO MINUTE`. */
export function formatInterval(value: Long, type: IntervalType<'dayTime'> | IntervalType<'yearMonth'>): string {
  const units: readonly (keyof typeof UNIT_SIZES)[] = INTERVAL_UNITS[type.kind]
  let rest = value < 0 ? -BigInt(value) : BigInt(value)
  let text = value < 0 ? '-' : ''
  for (const unit of units.slice(units.indexOf(type.from), units.indexOf(type.to) + 1)) {
    const size = BigInt(UNIT_SIZES[unit])
    const padded = type.kind === 'dayTime' && unit !== 'day' && rest / size < 10n
    if (unit !== type.from) text += SEPARATOR_BEFORE[unit]
    text += `${padded ? '0' : ''}${unit === 'second' ? formatSeconds(rest) : rest / size}`
    rest %= size
  }
  return `INTERVAL '${text}' ${type.simpleString().slice('interval '.length).toUpperCase()}`
}

/** As in `1 months 2 days 3 hours`. */
export function formatCalendarInterval([months, days, time]: readonly [number, number, Long]): string {
  const micros = BigInt(time)
  const [hour, minute] = [BigInt(UNIT_SIZES.hour), BigInt(UNIT_SIZES.minute)]
  const amounts = {
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: micros / hour,
    minutes: (micros % hour) / minute,
    seconds: formatSeconds(micros % minute),
  }
  const terms = Object.entries(amounts).filter(([, amount]) => Number(amount) !== 0)
  return terms.map(([unit, amount]) => `${amount} ${unit}`).join(' ') || '0 seconds'
}
