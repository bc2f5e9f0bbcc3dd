import type { Options } from '../../common/options.js'
import { type ReadDialect, SPACE } from '../../functions/csv/quoted-field.js'
import { CsvTokenizer, readDialectOf } from '../../functions/csv/tokenizer.js'
import { hasBytesAt } from '../../functions/records/bytes.js'
import { encodingOf } from '../encodings.js'
import { type LineOptions, lineSeparatorOf, type Records, readLines } from '../lines.js'
import type { DataFile } from '../listing.js'
import type { Scan } from '../scan.js'

/** How a CSV file is cut into records. */
export class CsvLayout {
  readonly dialect: ReadDialect
  readonly hasHeader: boolean
  readonly isMultiLine: boolean
  readonly #skipRows: number
  readonly #lines: LineOptions

  constructor(options: Options) {
    const separator = lineSeparatorOf(options)
    this.hasHeader = options.boolean('header') ?? false
    this.isMultiLine = options.boolean('multiLine') ?? false
    this.#skipRows = options.integer('skipRows') ?? 0
    const endsRecord = separator
      ? (bytes: Buffer, at: number) => hasBytesAt(bytes, at, bytes.length, separator)
      : (bytes: Buffer, at: number) => bytes[at] === 0x0a || bytes[at] === 0x0d
    this.dialect = { ...readDialectOf(options), ...(this.isMultiLine && { endsRecord, joinsLineBreaks: !separator }) }
    const tokenizer = new CsvTokenizer(this.dialect)
    this.#lines = {
      encoding: encodingOf(options),
      separator,
      finder: this.isMultiLine ? (bytes) => (from) => tokenizer.recordEnd(bytes, from) : undefined,
    }
  }

  /** A file's records, from its header on, without blank lines and comments. */
  async *read(file: DataFile, scan: Scan): AsyncGenerator<Records> {
    for await (const all of readLines(file, { ...this.#lines, onBytes: scan.listener.onBytes })) {
      const records = this.#withData(all)
      if (records.length === 0) continue
      scan.checkEncoding(file, records)
      yield records
    }
  }

  #withData(records: Records): Records {
    const { bytes, starts, ends, lines } = records
    const { comment } = this.dialect
    let length = 0
    for (let index = 0; index < records.length; index++) {
      const start = starts[index]!
      const end = ends[index]!
      let at = start
      while (at < end && bytes[at]! <= SPACE) at++
      if (at === end || bytes[start] === comment || lines[index]! <= this.#skipRows) continue
      starts[length] = start
      ends[length] = end
      lines[length++] = lines[index]!
    }
    return { ...records, length }
  }
}

export function firstRecord({ bytes, starts, ends }: Records): Buffer {
  return bytes.subarray(starts[0], ends[0])
}

export function withoutFirst({ length, bytes, starts, ends, lines }: Records): Records {
  return { length: length - 1, bytes, starts: starts.subarray(1), ends: ends.subarray(1), lines: lines.subarray(1) }
}
