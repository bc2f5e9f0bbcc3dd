import { daysOf, localTime } from '../../types/calendar.js'
import type { DataType } from '../../types/data-type.js'
import { type ParsedTime, parseTimeOfDay } from '../../types/datetime-text.js'
import type { Long } from '../../types/long.js'
import type { TimeZone } from '../../types/time-zone.js'
import { trimBlanks } from '../../types/trim.js'

const DAYS_AHEAD: ReadonlyMap<string, number> = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
])

/** For a word such as `today`, the date or time that it means at an instant. Spark reads these only in constants. */
export function relativeTime(text: string, type: DataType, zone: TimeZone): ((now: Long) => Long) | undefined {
  const word = trimBlanks(text).toLowerCase()
  if (word === 'epoch') return () => 0
  if (word === 'now' && type.kind === 'timestamp') return (now) => now
  const ahead = DAYS_AHEAD.get(word)
  if (ahead === undefined && word !== 'now') return undefined
  return (now) => {
    const local = ahead === undefined ? zone.toLocal(now) : localTime(daysOf(zone.toLocal(now)) + ahead)
    return type.kind === 'date' ? daysOf(local) : type.kind === 'timestamp' ? zone.toInstant(local) : local
  }
}

/** Reads a time without a date, `T07:08` or `07:08`, as being today. */
export function parseTimeToday(text: string, sessionZone: TimeZone): ParsedTime | undefined {
  const written = /^(?:T|(?=\d\d?:))(.*)$/s.exec(trimBlanks(text))?.[1]
  const time = written === undefined ? undefined : parseTimeOfDay(written)
  return (
    time && { ...time, local: localTime(daysOf((time.zone ?? sessionZone).toLocal(Date.now() * 1000)), time.local) }
  )
}
