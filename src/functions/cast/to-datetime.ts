import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../../types/calendar.js'
import { parseDate, parseTimestamp } from '../../types/datetime-text.js'
import { rescale } from '../../types/decimal.js'
import { fitsLong, floorDiv, type Long, multiplyExact, toLong } from '../../types/long.js'
import { isDatetime, isFloating, isIntegral } from '../../types/type-traits.js'
import type { Value } from '../../types/value.js'
import { type CastContext, type Conversion, invalidInput, outOfRange } from './context.js'

export function castToDatetime(context: CastContext): Conversion | undefined {
  const { from, to, timeZone } = context
  if (from.kind === 'string') return (text: string) => parse(context, text) ?? invalidInput(context, text)
  if (!isDatetime(from)) return to.kind === 'timestamp' ? fromSeconds(context) : undefined
  return (value: Long) => {
    const local =
      from.kind === 'date'
        ? multiplyExact(value, MICROS_PER_DAY)
        : from.kind === 'timestamp'
          ? timeZone.toLocal(value)
          : value
    if (to.kind === 'date') return floorDiv(local, MICROS_PER_DAY)
    return to.kind === 'timestamp' ? timeZone.toInstant(local) : local
  }
}

function parse({ to, timeZone }: CastContext, text: string): Long | undefined {
  if (to.kind === 'date') return parseDate(text)
  const parsed = parseTimestamp(text)
  return parsed && to.kind === 'timestamp' ? (parsed.zone ?? timeZone).toInstant(parsed.local) : parsed?.local
}

function fromSeconds(context: CastContext): Conversion | undefined {
  const { from } = context
  const checked = (micros: Long, original: Value) => (fitsLong(micros) ? micros : outOfRange(context, original))
  if (isIntegral(from)) return (seconds: Long) => checked(multiplyExact(seconds, MICROS_PER_SECOND), seconds)
  if (from.kind === 'decimal') return (seconds: bigint) => checked(toLong(rescale(seconds, from.scale, 6)), seconds)
  if (!isFloating(from)) return undefined
  return (seconds: number) => {
    const micros = Math.trunc(seconds * MICROS_PER_SECOND)
    return Number.isFinite(micros) ? checked(toLong(BigInt(micros)), seconds) : invalidInput(context, seconds)
  }
}
