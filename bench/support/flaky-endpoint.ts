import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'
import { seededRandom } from './text.js'

/** The HTTP sink's body. It is spelt out again here, because a verifier must share nothing with what it checks. */
export interface Part<Row> {
  readonly queryId: string
  readonly queryName: string
  readonly batchId: number
  readonly part: number
  readonly last: boolean
  readonly rows: readonly Row[]
}

type Fault = (response: ServerResponse) => void

const FAULTS: readonly Fault[] = [
  (response) => response.writeHead(500).end('broken'),
  (response) => response.writeHead(503).end(),
  (response) => response.writeHead(408).end(),
  (response) => response.writeHead(429, { 'retry-after': '0' }).end(),
  (response) => response.destroy(),
  // No answer at all.
  () => {},
]

/** A receiver that deduplicates on the Idempotency-Key, and fails at random both before and after it takes a part. */
export class FlakyEndpoint<Row> {
  /** Each breach of the sink's contract. */
  readonly violations: string[] = []
  faults = 0
  repeats = 0
  /** Hears of each request after it is dealt with, and before it is answered. */
  onRequest: (key: string) => void = () => {}
  readonly #server = createServer((request, response) => void this.#handle(request, response))
  readonly #digests = new Map<string, string>()
  readonly #taken = new Set<string>()
  /** By query name, the key that must be taken next. */
  readonly #expected = new Map<string, string>()
  readonly #random: () => number

  /** `take` gets each part once. */
  constructor(
    seed: number,
    private readonly faultRate: number,
    private readonly take: (part: Part<Row>) => void,
  ) {
    this.#random = seededRandom(seed)
  }

  /** Resolves to the URL. */
  async listen(): Promise<string> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening')
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`
  }

  close(): void {
    this.#server.close().closeAllConnections()
  }

  async #handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    // The sender may be killed in the middle of a body.
    const body = await text(request).catch(() => undefined)
    if (body === undefined) return
    const key = String(request.headers['idempotency-key'])
    const digest = createHash('sha1').update(body).digest('base64')
    const earlier = this.#digests.get(key)
    if (earlier) this.repeats++
    else this.#digests.set(key, digest)
    if (earlier && earlier !== digest) this.violations.push(`${key} came again with another body`)

    const fault = this.#random() < this.faultRate ? FAULTS[Math.floor(this.#random() * FAULTS.length)] : undefined
    if (!this.#taken.has(key) && (!fault || this.#random() < 0.5)) this.#takeInOrder(key, JSON.parse(body))
    this.onRequest(key)
    if (!fault) return void response.end()
    this.faults++
    fault(response)
  }

  #takeInOrder(key: string, whole: Part<Row>): void {
    const { queryId, queryName, batchId, part, last } = whole
    const expected = this.#expected.get(queryName) ?? `${queryId}:0:0`
    if (key !== expected || key !== `${queryId}:${batchId}:${part}`)
      this.violations.push(`${key} came instead of ${expected}`)
    this.#expected.set(queryName, last ? `${queryId}:${batchId + 1}:0` : `${queryId}:${batchId}:${part + 1}`)
    this.#taken.add(key)
    this.take(whole)
  }
}
