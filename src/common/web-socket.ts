import { WebSocket } from 'ws'
import { Endpoint, isPassingStatus } from './endpoint.js'
import { messageOf } from './errors.js'
import type { Options } from './options.js'

/** How long a peer gets to return the farewell. */
const CLOSE_MS = 1000

export function webSocketEndpoint(options: Options): Endpoint {
  return new Endpoint(options, ['ws', 'wss'], (name) => name.startsWith('sec-websocket-'))
}

/** Why a connection is over. */
export interface Ending {
  /** Free of secrets. */
  readonly problem: string
  /** The server answered the handshake with a status that trying again will not change. */
  readonly isRefusal: boolean
  readonly closeCode: number
  readonly error: Error | undefined
}

/** Starts a connection. `ended` never rejects. */
export function dial(
  endpoint: Endpoint,
  limits: { readonly handshakeTimeout: number; readonly maxPayload: number },
): { socket: WebSocket; ended: Promise<Ending> } {
  const socket = new WebSocket(endpoint.url, { ...limits, headers: endpoint.headers, perMessageDeflate: false })
  let error: Error | undefined
  let isRefusal = false
  socket.on('error', (first) => {
    error ??= first
  })
  socket.on('unexpected-response', (_, { statusCode = 0 }) => {
    error = new Error(`it answered the handshake with the status ${statusCode}`)
    isRefusal = !isPassingStatus(statusCode)
    socket.terminate()
  })
  const ended = new Promise<Ending>((resolve) => {
    socket.on('close', (closeCode, reason) => {
      const said = reason.length > 0 ? `, ${JSON.stringify(endpoint.redact(reason.toString()))}` : ''
      const problem = error ? messageOf(error) : `the connection closed with the code ${closeCode}${said}`
      resolve({ problem, isRefusal, closeCode, error })
    })
  })
  return { socket, ended }
}

/** Closes politely, but does not wait long for the peer. */
export function hangUp(socket: WebSocket, code = 1000, reason?: string): void {
  socket.close(code, reason)
  setTimeout(() => socket.terminate(), CLOSE_MS).unref()
}
