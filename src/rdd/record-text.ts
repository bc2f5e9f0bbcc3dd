import { inspect } from 'node:util'

const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity, compact: true }

/** A record as `print` and `saveAsTextFile` write it. An array looks like one of Spark's tuples: `(word,2)`. */
export function recordText(record: unknown, outer: readonly unknown[] = []): string {
  if (typeof record !== 'object' || record === null) return String(record)
  if (outer.includes(record)) return '[Circular]'
  if (Array.isArray(record)) {
    const path = [...outer, record]
    return `(${record.map((each) => recordText(each, path)).join(',')})`
  }
  const hasOwnText = typeof record.toString === 'function' && record.toString !== Object.prototype.toString
  return hasOwnText && !(record instanceof Date) ? record.toString() : inspect(record, WHOLE)
}
