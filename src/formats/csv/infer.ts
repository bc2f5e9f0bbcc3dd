import { MillraceError } from '../../common/errors.js'
import type { WidenColumn } from '../../functions/csv/infer.js'
import { firstPositions } from '../../functions/csv/tokenizer.js'
import { hasBytesAt } from '../../functions/records/bytes.js'
import { type DataType, STRING, StructField, StructType, VOID } from '../../types/data-type.js'
import type { Records } from '../lines.js'
import type { DataFile } from '../listing.js'
import type { Scan } from '../scan.js'
import { unpad } from './columns.js'
import { columnNames } from './header.js'
import { firstRecord, withoutFirst } from './records.js'
import type { CsvRules } from './rows.js'
import { sniff } from './sniff.js'
import { FieldSplitter } from './splitter.js'

export interface CsvInference {
  /** Undefined if every column is a STRING. */
  readonly widen: WidenColumn | undefined
  readonly maxColumns: number
  isSampled(record: number): boolean
}

/** The first record says how many columns there are. */
export async function inferCsvSchema(
  files: readonly DataFile[],
  { layout, spellings }: CsvRules,
  { widen, maxColumns, isSampled }: CsvInference,
  scan: Scan,
): Promise<StructType | undefined> {
  let names: string[] = []
  let types: DataType[] = []
  let header: Buffer | undefined
  let count = 0
  const repeatsHeader = ({ bytes, starts, ends }: Records, row: number) =>
    ends[row]! - starts[row]! === header?.length && hasBytesAt(bytes, starts[row]!, ends[row]!, header)
  const schema = () =>
    new StructType(names.map((name, i) => new StructField(name, types[i] === VOID ? STRING : types[i]!)))

  async function* widenBy(file: DataFile) {
    let splitter: FieldSplitter | undefined
    for await (let records of layout.read(file, scan)) {
      if (names.length === 0) {
        sniff(file, records, layout, scan)
        names = columnNames(records, layout)
        types = names.map(() => VOID)
        if (layout.hasHeader && !layout.isMultiLine) header = Buffer.from(firstRecord(records))
      }
      if (!widen || names.length > maxColumns) return
      if (!splitter && layout.hasHeader) records = withoutFirst(records)
      splitter ??= new FieldSplitter(layout, firstPositions(names.length), scan)
      const sampled = firstPositions(records.length).filter((row) => isSampled(count++) && !repeatsHeader(records, row))
      for (const [column, fields] of splitter.split(file, records).entries()) {
        const { bytes, starts, ends } = fields
        let type = types[column]!
        if (type !== STRING) unpad(fields, spellings.nullValue)
        for (let i = 0; i < sampled.length && type !== STRING; i++)
          type = widen(type, bytes, starts[sampled[i]!]!, ends[sampled[i]!]!)
        types[column] = type
      }
      yield
    }
  }

  for (const file of files) {
    for await (const _ of scan.guard(file, widenBy));
    if (names.length > maxColumns) throw tooManyColumns(file, maxColumns)
    if (!widen && names.length > 0) break
  }
  return files.length > 0 ? schema() : undefined
}

function tooManyColumns({ path }: DataFile, most: number): MillraceError {
  return new MillraceError(
    'MALFORMED_CSV_RECORD',
    `The first record of ${path} has more than ${most} fields. Check lineSep, or raise maxColumns.`,
  )
}
