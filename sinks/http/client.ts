import http, { type IncomingHttpHeaders, type OutgoingHttpHeaders } from 'node:http'
import https from 'node:https'
import { codeOf } from '../../src/common/errors.js'

/** The rest of a longer body is not read. */
const MOST_BODY_BYTES = 64 * 1024

export interface Reply {
  readonly status: number
  readonly headers: IncomingHttpHeaders
  /** As much as came in time. */
  readonly body: string
}

/** Posts to one URL over one connection that stays open. */
export class HttpClient {
  readonly #protocol: typeof http | typeof https
  readonly #agent: http.Agent
  #isClosed = false

  constructor(private readonly url: URL) {
    this.#protocol = url.protocol === 'https:' ? https : http
    this.#agent = new this.#protocol.Agent({ keepAlive: true, maxSockets: 1 })
  }

  /** Rejects if no status comes within the timeout. */
  post(headers: OutgoingHttpHeaders, body: Buffer, timeoutMs: number): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#isClosed) throw new Error('the sink is closed')
      const request = this.#protocol.request(this.url, { method: 'POST', agent: this.#agent, headers })
      const deadline = setTimeout(() => request.destroy(new Error(`there was no answer in ${timeoutMs} ms`)), timeoutMs)
      let isAnswered = false
      request.on('error', (error) => {
        if (isAnswered) return
        clearTimeout(deadline)
        // A server may close an idle connection just as it is used again, which is no reason to pause.
        const wasStale = request.reusedSocket && codeOf(error) === 'ECONNRESET'
        reject(wasStale ? new StaleConnection('the connection was reset') : error)
      })
      request.on('response', (response) => {
        isAnswered = true
        const chunks: Buffer[] = []
        let bytes = 0
        response.on('data', (chunk: Buffer) => {
          chunks.push(chunk)
          bytes += chunk.length
          if (bytes > MOST_BODY_BYTES) response.destroy()
        })
        // The status is the answer, even if the body breaks off.
        response.on('error', () => {})
        response.on('close', () => {
          clearTimeout(deadline)
          // A server that answers early may never read the rest, and the connection would stay busy.
          if (!request.writableFinished) request.destroy()
          resolve({ status: response.statusCode!, headers: response.headers, body: Buffer.concat(chunks).toString() })
        })
      })
      request.end(body)
    })
  }

  close(): void {
    this.#isClosed = true
    this.#agent.destroy()
  }
}

export class StaleConnection extends Error {}
