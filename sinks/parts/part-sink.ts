import { type Backoff, backoffMs, pause } from '../../src/common/backoff.js'
import { LONGEST_TIMEOUT_MS } from '../../src/common/clock.js'
import { MillraceError } from '../../src/common/errors.js'
import { log } from '../../src/common/log.js'
import type { ColumnBatch } from '../../src/exec/column-batch.js'
import { type Envelope, enclose } from '../../src/streaming/envelope.js'
import type { Sink, SinkContext } from '../../src/streaming/sink.js'
import { jsonOf } from '../../src/types/json-text.js'
import type { Tuple } from '../../src/types/value.js'
import { cutParts, type PartLimits } from './cut-parts.js'
import { PartLog } from './part-log.js'

/** A part must fit a JavaScript string. */
const LARGEST_PART_LIMIT = 256 * 2 ** 20

export const PART_OPTIONS = [
  'maxRowsPerPart',
  'maxBytesPerPart',
  'timeout',
  'maxRetries',
  'retryDelay',
  'maxRetryDelay',
]

/** Why a part was not taken. */
export interface Setback {
  /** `passing` is worth another try. `tooLarge` means that the receiver refused the part unread. */
  readonly kind: 'passing' | 'tooLarge' | 'refused'
  /** Free of secrets. */
  readonly problem: string
  /** The pause that the receiver asked for. */
  readonly waitMs?: number
}

export interface Parcel {
  readonly envelope: Envelope
  readonly rows: readonly string[]
  /** The rows joined by commas. */
  readonly joined: string
}

export interface Transport {
  /** For progress and errors. It never holds a secret. */
  readonly description: string
  /** The condition of a failure to deliver. */
  readonly condition: string
  /** Tries once, and resolves to undefined when the receiver has the part. */
  send(parcel: Parcel, timeoutMs: number): Promise<Setback | undefined>
  close(): void
}

/** Delivers each batch as numbered parts of JSON rows, one at a time, and each until it is taken. */
export class PartSink implements Sink {
  readonly description: string
  readonly #toJson: (row: Tuple) => string
  readonly #limits: PartLimits
  readonly #timeoutMs: number
  readonly #maxRetries: number
  readonly #backoff: Backoff
  readonly #log: PartLog

  constructor(
    private readonly transport: Transport,
    private readonly context: SinkContext,
  ) {
    const { options, schema } = context
    const repeated = schema.fieldNames().find((name, i, names) => names.indexOf(name) < i)
    if (repeated !== undefined) {
      throw new MillraceError(
        'COLUMN_ALREADY_EXISTS',
        `Two columns are named \`${repeated}\`, and a JSON row can hold only one. Rename or drop the other.`,
      )
    }
    const positiveMs = (name: string, fallback: number) => {
      const ms = options.milliseconds(name) ?? fallback
      if (ms > 0 && ms <= LONGEST_TIMEOUT_MS) return ms
      throw options.invalid(name, 'longer than 0 and at most 24 days')
    }
    const largestEnvelope = enclose(this.#envelope(Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, false), '')
    this.description = transport.description
    this.#toJson = jsonOf(schema)
    this.#limits = {
      rows: options.integer('maxRowsPerPart', 1) ?? 10_000,
      bytes: (options.bytes('maxBytesPerPart', LARGEST_PART_LIMIT) ?? 2 ** 20) - Buffer.byteLength(largestEnvelope),
    }
    this.#timeoutMs = positiveMs('timeout', 30_000)
    this.#maxRetries = options.integer('maxRetries') ?? Infinity
    this.#backoff = { firstMs: positiveMs('retryDelay', 100), longestMs: positiveMs('maxRetryDelay', 30_000) }
    this.#log = new PartLog(context.records)
  }

  async addBatch(batchId: number, batches: AsyncIterable<ColumnBatch>): Promise<void> {
    this.#log.begin(batchId)
    for await (const { part, last, rows } of cutParts(batches, this.#toJson, this.#limits, this.#log)) {
      const joined = rows.join(',')
      const history = this.#log.record(part, rows.length, joined)
      if (history === 'changed') {
        log.warn(
          `Part ${part} of batch ${batchId} for ${this.description} differs from what was sent before the restart, and the receiver ` +
            'may pass over it. The query has changed, or uses a function that is not deterministic.',
        )
      }
      await this.#deliver({ envelope: this.#envelope(batchId, part, last), rows, joined }, history === 'new')
    }
  }

  close(): void {
    this.transport.close()
  }

  #envelope(batchId: number, part: number, last: boolean): Envelope {
    const { queryId, queryName, outputMode } = this.context
    return { queryId, queryName, batchId, part, last, outputMode }
  }

  async #deliver(parcel: Parcel, isNew: boolean): Promise<void> {
    const { clock, stopping } = this.context
    const { batchId, part } = parcel.envelope
    for (let attempt = 1; ; attempt++) {
      const setback = await this.transport.send(parcel, this.#timeoutMs)
      if (!setback) return
      const { kind, problem, waitMs = 0 } = setback
      const report = `${this.description} did not take part ${part} of batch ${batchId}: ${problem}.`
      const failure = (remedy: string) => new MillraceError(this.transport.condition, `${report} ${remedy}`)
      if (kind === 'tooLarge' && isNew && attempt === 1) {
        this.#log.giveUp(part)
        throw failure("Lower the option maxBytesPerPart or raise the receiver's limit, and start the query again.")
      }
      if (kind !== 'passing')
        throw failure('Nothing of the batch is committed. Mend the cause, and start the query again.')
      if (attempt > this.#maxRetries) throw failure(`That was attempt ${attempt}, and maxRetries allows no more.`)
      stopping.throwIfAborted()
      const pauseMs = Math.max(waitMs, backoffMs(this.#backoff, attempt))
      log.warn(`${report} Trying again in ${pauseMs} ms.`)
      await pause(clock, pauseMs, stopping)
    }
  }
}
