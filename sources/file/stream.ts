import { MillraceError } from '../../src/common/errors.js'
import type { Batches } from '../../src/exec/column-batch.js'
import { type DataFile, pathNotFound } from '../../src/formats/listing.js'
import { isGlob, statIfThere } from '../../src/formats/paths.js'
import type { Scan } from '../../src/formats/scan.js'
import type { Offset, Source, SourceContext, StreamRelation } from '../../src/streaming/source.js'
import { Arrivals } from './arrivals.js'
import type { FileSet, Layout } from './file-set.js'
import { readFiles } from './splits.js'
import { type StreamOptions, streamOptions } from './stream-options.js'
import { TakenFiles } from './taken-files.js'

export async function streamRelation(files: FileSet): Promise<StreamRelation> {
  const { options, schema, settings } = files.request
  const path = files.paths[0]!
  if (files.paths.length > 1) {
    throw new MillraceError('INVALID_OPTION_VALUE', 'A stream reads one path. Use a glob, or a union of streams.')
  }
  if (!schema && !files.format.fixedSchema && settings.get('spark.sql.streaming.schemaInference') !== 'true') {
    throw new MillraceError(
      'UNABLE_TO_INFER_SCHEMA',
      `A stream of ${files.format.name} files needs its columns. Add .schema(…), or set spark.sql.streaming.schemaInference.`,
    )
  }
  const stats = await statIfThere(path)
  if (!stats && !isGlob(path)) throw pathNotFound(path)
  if (stats?.isFile()) {
    throw new MillraceError(
      'INVALID_OPTION_VALUE',
      `A stream reads a folder or a glob, but ${path} is a file. Name its folder.`,
    )
  }
  const rules = streamOptions(options, path)
  const layout = await files.schemaOf(await files.list({ mayBeMissing: true }), files.scan())
  return {
    isStreaming: true,
    // The record holds whole paths, so under another path every file would be read again.
    identity: `file[${path}]`,
    description: `FileStreamSource[${path}]`,
    schema: layout.schema,
    open: (context) => new FileSource(files, layout, rules, context),
  }
}

/** Reads each file once. An offset counts the files that have been taken. */
class FileSource implements Source {
  readonly #taken: TakenFiles
  readonly #arrivals: Arrivals
  readonly #scan: Scan
  /** Files that were found and not yet taken, the next one last. */
  #waiting: DataFile[] = []
  #oldestWaiting = Infinity
  #listings = 0
  #takenSinceListing = 0

  constructor(
    private readonly files: FileSet,
    private readonly layout: Layout,
    private readonly options: StreamOptions,
    private readonly context: SourceContext,
  ) {
    this.#taken = new TakenFiles(context.records, options.fileNameOnly)
    this.#arrivals = new Arrivals((rules) => files.list(rules), this.#taken, context.notify)
    this.#scan = files.scan({ reject: context.reject })
  }

  async initialOffset(): Promise<Offset> {
    if (!this.options.includeExistingFiles) this.#taken.passOver(await this.#arrivals.find())
    return this.#taken.end
  }

  async latestOffset(start: Offset, takeAll: boolean): Promise<Offset> {
    const taken = this.#taken
    // After a crash, files may have been taken for a batch that was never planned.
    if (taken.end > (start as number) && !takeAll) return taken.end
    if (this.#mustList()) await this.#list()
    const { maxFiles, maxBytes } = this.options
    let [count, bytes] = [0, 0]
    for (let file = this.#waiting.at(-1); file; file = this.#waiting.at(-1)) {
      if (!takeAll && count > 0 && (count >= maxFiles || bytes + file.size > maxBytes)) break
      this.#waiting.pop()
      if (taken.get(file.path)) continue
      taken.take(file)
      count++
      bytes += file.size
    }
    this.#takenSinceListing += count
    return taken.end
  }

  read(start: Offset, end: Offset, columns: readonly number[]): Batches {
    return readFiles(this.files, this.#taken.between(start as number, end as number), this.layout, columns, this.#scan)
  }

  async commit(end: Offset): Promise<void> {
    const { clean, maxFileAge } = this.options
    for (const file of this.#taken.commit(end as number)) await clean?.(file)
    // Until the first listing, nobody knows how old the files are that an earlier run left waiting.
    if (this.#listings === 0) return
    const expired = this.#taken.expire(maxFileAge, this.#waiting.length > 0 ? this.#oldestWaiting : Infinity)
    this.#arrivals.noteExpired(expired.map(({ path }) => path))
  }

  progress() {
    const counts = {
      numFilesOutstanding: this.#waiting.length,
      numFilesRemembered: this.#taken.size,
      numMalformedRecords: this.#scan.numMalformed,
    }
    return { metrics: Object.fromEntries(Object.entries(counts).map(([name, count]) => [name, String(count)])) }
  }

  close(): void {
    this.#arrivals.close()
  }

  #mustList(): boolean {
    const { isBounded, stopping } = this.context
    if (isBounded || stopping.aborted) return this.#listings === 0
    const { latestFirst, maxCachedFiles } = this.options
    return this.#waiting.length === 0 || latestFirst || this.#takenSinceListing >= maxCachedFiles
  }

  async #list(): Promise<void> {
    const oldestFirst = (await this.#arrivals.find()).sort((a, b) => a.modified - b.modified)
    this.#oldestWaiting = oldestFirst[0]?.modified ?? Infinity
    this.#waiting = this.options.latestFirst ? oldestFirst : oldestFirst.reverse()
    this.#listings++
    this.#takenSinceListing = 0
  }
}
