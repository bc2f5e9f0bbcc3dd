import type { Options } from '../../common/options.js'
import type { DataType } from '../../types/data-type.js'
import { formatDate, formatTimestamp, parseDate, parseTimestamp } from '../../types/datetime-text.js'
import type { Long } from '../../types/long.js'
import type { Settings } from '../definition.js'

export const DATETIME_OPTIONS = ['timeZone']

export class Datetimes {
  constructor(
    _options: Options,
    private readonly settings: Settings,
  ) {}

  parser({ kind }: DataType): (text: string) => Long | undefined {
    if (kind === 'date') return parseDate
    return (text) => {
      const parsed = parseTimestamp(text)
      return parsed && kind === 'timestamp'
        ? (parsed.zone ?? this.settings.timeZone).toInstant(parsed.local)
        : parsed?.local
    }
  }

  formatter({ kind }: DataType): (value: Long) => string {
    return kind === 'date' ? (days) => formatDate(Number(days)) : formatTimestamp
  }
}
