import { type OutgoingHttpHeaders, STATUS_CODES } from 'node:http'
import type { Clock } from '../../src/common/clock.js'
import { type Endpoint, isPassingStatus } from '../../src/common/endpoint.js'
import { messageOf } from '../../src/common/errors.js'
import { enclose } from '../../src/streaming/envelope.js'
import { VERSION } from '../../src/version.js'
import type { Parcel, Setback, Transport } from '../parts/part-sink.js'
import { HttpClient, type Reply, StaleConnection } from './client.js'

const SHOWN_BODY_LENGTH = 300
/** A mistaken Retry-After must not hold a query for days. */
const LONGEST_RETRY_AFTER_MS = 3_600_000

export const isOwnHeader = (name: string): boolean => name === 'idempotency-key' || name.startsWith('millrace-')

export class HttpTransport implements Transport {
  readonly description: string
  readonly condition = 'HTTP_SINK_FAILED'
  readonly #client: HttpClient

  constructor(
    private readonly endpoint: Endpoint,
    private readonly format: 'json' | 'ndjson',
    private readonly clock: Clock,
  ) {
    this.description = `HttpSink[${endpoint.origin}]`
    this.#client = new HttpClient(endpoint.url)
  }

  async send(parcel: Parcel, timeoutMs: number): Promise<Setback | undefined> {
    const { envelope, rows, joined } = parcel
    const body = Buffer.from(this.format === 'json' ? enclose(envelope, joined) : [...rows, ''].join('\n'))
    try {
      return this.#judge(await this.#client.post(this.#headersOf(parcel), body, timeoutMs))
    } catch (error) {
      if (!(error instanceof StaleConnection)) return { kind: 'passing', problem: messageOf(error) }
      const setback = await this.send(parcel, timeoutMs)
      // The first attempt may have been read.
      return setback?.kind === 'tooLarge' ? { ...setback, kind: 'refused' } : setback
    }
  }

  close(): void {
    this.#client.close()
  }

  #headersOf({ envelope: { queryId, queryName, batchId, part, last, outputMode } }: Parcel): OutgoingHttpHeaders {
    const headers: OutgoingHttpHeaders = {
      'content-type': this.format === 'json' ? 'application/json' : 'application/x-ndjson',
      'user-agent': `millrace/${VERSION}`,
      ...this.endpoint.headers,
      'Idempotency-Key': `${queryId}:${batchId}:${part}`,
    }
    if (this.format === 'json') return headers
    // Through UTF-8, because encodeURIComponent throws on half a surrogate pair.
    if (queryName !== null) headers['Millrace-Query-Name'] = encodeURIComponent(Buffer.from(queryName).toString())
    return { ...headers, 'Millrace-Last': String(last), 'Millrace-Output-Mode': outputMode }
  }

  #judge({ status, headers, body }: Reply): Setback | undefined {
    if (status >= 200 && status < 300) return undefined
    const text = this.endpoint.redact(body).trim()
    const shown = text.length > SHOWN_BODY_LENGTH ? `${text.slice(0, SHOWN_BODY_LENGTH)}…` : text
    const problem =
      `it answered ${status} ${STATUS_CODES[status] ?? ''}`.trim() + (shown && `, ${JSON.stringify(shown)}`)
    if (isPassingStatus(status)) {
      return { kind: 'passing', problem, waitMs: this.#retryAfterMs(headers['retry-after']) }
    }
    if (status >= 300 && status < 400) return { kind: 'refused', problem: `${problem}, and redirects are not followed` }
    return { kind: status === 413 ? 'tooLarge' : 'refused', problem }
  }

  /** The header is a number of seconds or a date. */
  #retryAfterMs(header = ''): number | undefined {
    const ms = /^\d+(?:\.\d+)?$/.test(header) ? 1000 * Number(header) : Date.parse(header) - this.clock.now()
    return ms > 0 ? Math.min(ms, LONGEST_RETRY_AFTER_MS) : undefined
  }
}
