import { isUtf8 } from 'node:buffer'
import { codeOf, MillraceError, messageOf } from '../common/errors.js'
import { log } from '../common/log.js'
import type { Options } from '../common/options.js'
import type { Origin } from '../exec/column-batch.js'
import type { Settings } from '../functions/definition.js'
import { describeProblem, malformedRecord, type ParseMode, type Problem } from '../functions/records/malformed.js'
import { lineAt, type Records, recordText } from './lines.js'
import type { DataFile } from './listing.js'

export const SCAN_OPTIONS = ['ignoreCorruptFiles', 'ignoreMissingFiles']

/** What all the passes over one DataFrame's files share. */
export class ScanRules {
  readonly ignoresCorrupt: boolean
  readonly ignoresMissing: boolean
  readonly warned = new Set<string>()

  constructor(options: Options, settings: Settings) {
    const flag = (name: string) => options.boolean(name) ?? settings.get(`spark.sql.files.${name}`) === 'true'
    this.ignoresCorrupt = flag('ignoreCorruptFiles')
    this.ignoresMissing = flag('ignoreMissingFiles')
  }
}

export interface ScanListener {
  readonly onBytes?: (count: number) => void
  readonly onEnd?: () => void
  /** Takes a record that would fail the query. It may throw the error. */
  readonly reject?: (origin: Origin, error: unknown) => void
}

/** One pass over files, which decides what comes of their faults. */
export class Scan {
  numMalformed = 0

  constructor(
    readonly rules: ScanRules,
    readonly listener: ScanListener = {},
  ) {}

  /** Yields what `read` gives for a file, and names the file if that fails. */
  async *guard<Item>(file: DataFile, read: (file: DataFile) => AsyncIterable<Item>): AsyncGenerator<Item> {
    try {
      yield* read(file)
    } catch (cause) {
      this.fail(file, cause)
    }
  }

  /** Deals with a fault that ends the reading of a file. It throws, unless the file is to be passed over. */
  fail(file: DataFile, cause: unknown): void {
    if (cause instanceof MalformedInFile) throw cause
    const isMissing = codeOf(cause) === 'ENOENT'
    const error = isMissing ? missingFile(file, cause) : unreadableFile(file, cause)
    if (isMissing ? this.rules.ignoresMissing : this.rules.ignoresCorrupt) {
      log.warn(`The rest of ${file.path} is passed over: ${messageOf(cause)}`)
    } else if (!isMissing && isSystemFault(cause)) throw error
    else this.#reject({ offset: { path: file.path }, input: null }, error)
  }

  hasWarned(topic: string): boolean {
    return this.rules.warned.has(topic)
  }

  /** Warns of a likely mistake, once for each topic. */
  warn(topic: string, file: DataFile, line: number, message: string): void {
    if (this.hasWarned(topic)) return
    this.rules.warned.add(topic)
    log.warn(`${file.path}, line ${line}: ${message}`)
  }

  checkEncoding(file: DataFile, records: Records): void {
    const { bytes, starts, ends, length, lines } = records
    if (this.hasWarned('encoding') || isUtf8(bytes.subarray(starts[0], ends[length - 1]))) return
    const index = lines.findIndex((_, i) => !isUtf8(bytes.subarray(starts[i], ends[i])))
    const remedy = "Name the file's encoding, as in .option('encoding', 'windows-1252')."
    if (index < 0) return
    const line = lineAt(records, index, firstBadLine(bytes.subarray(0, ends[index]), starts[index]!))
    this.warn('encoding', file, line, `this is not UTF-8, so some letters read as U+FFFD. ${remedy}`)
  }

  /** Deals with a malformed record as the mode says, and tells whether its row is kept. */
  malformed({
    file,
    records,
    index,
    line = records.lines[index]!,
    problem,
    mode,
    isExpected,
    diagnose,
  }: Malformed): boolean {
    this.numMalformed++
    if (mode === 'FAILFAST') {
      const cause = malformedRecord(recordText(records, index), problem)
      const detail = [`${file.path}, line ${line}: ${cause.detail}`, diagnose()].filter(Boolean).join(' ')
      this.#reject(originIn(file, records, index), new MalformedInFile('FAILED_READ_FILE.NO_HINT', detail, { cause }))
      return false
    }
    const topic = problem.kind === 'value' ? `value ${problem.field}` : problem.kind
    if (!isExpected && !this.hasWarned(topic)) {
      const outcome = mode === 'PERMISSIVE' ? 'What cannot be read is NULL.' : 'Such rows are dropped.'
      const remedy = diagnose() ?? "To stop at such a record instead, set .option('mode', 'FAILFAST')."
      this.warn(topic, file, line, `${describeProblem(problem)}. ${outcome} ${remedy}`)
    }
    return mode === 'PERMISSIVE'
  }

  #reject(origin: Origin, error: MillraceError): void {
    if (!this.listener.reject) throw error
    this.listener.reject(origin, error)
  }
}

/** A scan on a worker thread. It gives up a part that calls for a new warning, which only the main thread can give once. */
export class WorkerScan extends Scan {
  begin(warned: readonly string[]): void {
    this.numMalformed = 0
    this.rules.warned.clear()
    for (const topic of warned) this.rules.warned.add(topic)
  }

  override warn(topic: string): void {
    if (!this.hasWarned(topic)) throw new Error(`The part calls for a warning about ${topic}.`)
  }
}

interface Malformed {
  readonly file: DataFile
  readonly records: Records
  readonly index: number
  /** Where the problem is, if that is known better than by the record's first line. */
  readonly line?: number | undefined
  readonly problem: Problem
  readonly mode: ParseMode
  /** The user has a column for malformed records, and so needs no warning. */
  readonly isExpected: boolean
  /** A sentence with the likely cause and the option that mends it. */
  diagnose(): string | undefined
}

class MalformedInFile extends MillraceError {}

export function originIn({ path }: DataFile, records: Records, index: number): Origin {
  return { offset: { path, line: records.lines[index]! }, input: recordText(records, index) }
}

/** Where the first line from `from` on starts that is not UTF-8. There must be one. */
function firstBadLine(bytes: Buffer, from: number): number {
  for (let start = from; ; ) {
    const end = bytes.indexOf('\n', start)
    if (end < 0 || !isUtf8(bytes.subarray(start, end))) return start
    start = end + 1
  }
}

/** Such a fault, as too many open files, is not the data's, and so is no reason to pass over any. */
function isSystemFault(cause: unknown): boolean {
  return cause instanceof Error && 'syscall' in cause
}

function missingFile({ path }: DataFile, cause: unknown): MillraceError {
  return new MillraceError(
    'FAILED_READ_FILE.FILE_NOT_EXIST',
    `${path} was removed after it was listed. Put it back, load the path again, or set ignoreMissingFiles.`,
    { cause },
  )
}

function unreadableFile({ path }: DataFile, cause: unknown): MillraceError {
  const known = cause instanceof MillraceError ? cause : undefined
  return new MillraceError(
    known?.condition.startsWith('FAILED_READ_FILE') ? known.condition : 'FAILED_READ_FILE.NO_HINT',
    `${path} cannot be read: ${known?.detail ?? `${messageOf(cause)}. Set ignoreCorruptFiles to pass over it.`}`,
    { cause },
  )
}
