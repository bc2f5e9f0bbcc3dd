import { patternOption } from '../functions/records/datetimes.js'
import type { DataType } from '../types/data-type.js'
import { patternParser } from '../types/datetime-pattern/parse.js'

const NUMERIC_DATES = ['yyyy/M/d', 'M/d/yyyy', 'd/M/yyyy', 'M/d/yy', 'd/M/yy']
const OTHER_DATES = [
  'yyyyMMdd',
  'd MMM yyyy',
  'd-MMM-yyyy',
  'd-MMM-yy',
  'MMM d, yyyy',
  'MMM d yyyy',
  'd MMMM yyyy',
  'MMMM d, yyyy',
]
const CLOCKS = ['H:mm', 'H:mm:ss', 'H:mm:ss.SSSSSS', 'H:mm:ssXXX', 'H:mm:ss.SSSSSSXXX', 'h:mm a', 'h:mm:ss a']

/** Names the option, and the patterns, that would read a date or time. Where it has two readings, both are named. */
export function datetimeRemedy(text: string, type: DataType): string | undefined {
  const dates = [
    ...['/', '-', '.'].flatMap((mark) => NUMERIC_DATES.map((date) => date.replaceAll('/', mark))),
    ...OTHER_DATES,
  ]
  const times = ['', ...CLOCKS.flatMap((clock) => [` ${clock}`, `'T'${clock}`])]
  const [first, ...others] = dates.flatMap((date) => {
    const time = times.find((each) => patternParser(date + each)(text.trim()))
    return time === undefined ? [] : JSON.stringify(date + time).replace(/^"([^']*)"$/, "'$1'")
  })
  const option = patternOption(type)
  if (!first)
    return /\d/.test(text) ? `If dates are spelt that way here, give their pattern in the option ${option}.` : undefined
  return `Dates seem to be spelt another way: set .option('${option}', ${first})${others.map((other) => `, or ${other}`).join('')}.`
}
