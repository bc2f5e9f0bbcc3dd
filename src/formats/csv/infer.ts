import { MillraceError } from '../../common/errors.js'
import type { WidenColumn } from '../../functions/csv/infer.js'
import { firstPositions } from '../../functions/csv/tokenizer.js'
import { type DataType, STRING, StructField, StructType, VOID } from '../../types/data-type.js'
import type { DataFile } from '../listing.js'
import type { Scan } from '../scan.js'
import { unpad } from './columns.js'
import { columnNames } from './header.js'
import { withoutFirst } from './records.js'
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
  let count = 0
  const schema = () =>
    new StructType(names.map((name, i) => new StructField(name, types[i] === VOID ? STRING : types[i]!)))

  async function* widenBy(file: DataFile) {
    let splitter: FieldSplitter | undefined
    for await (let records of layout.read(file, scan)) {
      if (names.length === 0) {
        sniff(file, records, layout, scan)
        names = columnNames(records, layout)
        types = names.map(() => VOID)
        if (names.length > maxColumns) throw tooManyColumns(maxColumns)
      }
      if (!widen) return
      if (!splitter && layout.hasHeader) records = withoutFirst(records)
      splitter ??= new FieldSplitter(layout, firstPositions(names.length), scan)
      const sampled = firstPositions(records.length).filter(() => isSampled(count++))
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
    if (!widen && names.length > 0) break
  }
  return files.length > 0 ? schema() : undefined
}

function tooManyColumns(most: number): MillraceError {
  return new MillraceError(
    'MALFORMED_CSV_RECORD',
    `its first record has more than ${most} fields. Check lineSep, or raise maxColumns.`,
  )
}
