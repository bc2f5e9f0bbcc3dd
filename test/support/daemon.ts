import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { text } from 'node:stream/consumers'
import { serve } from 'millrace'
import { WebSocket } from 'ws'
import { millrace } from './child.js'
import { session } from './session.js'
import { until } from './until.js'

/** Calls a daemon's routes. Unlike `fetch`, it can set any header. */
export class Client {
  constructor(url) {
    this.url = url
  }

  async request(method, path, { headers = {}, body = undefined } = {}) {
    const [response] = await once(
      httpRequest(this.url + path, { method, headers })
        .on('error', () => {})
        .end(body),
      'response',
    )
    const answer = { status: response.statusCode, headers: response.headers, text: await text(response) }
    return {
      ...answer,
      json: answer.text && /json/.test(answer.headers['content-type']) ? JSON.parse(answer.text) : undefined,
    }
  }

  get = (path, headers = {}) => this.request('GET', path, { headers })
  post = (path, body = undefined, headers = {}) => this.request('POST', path, { body, headers })
  ready = () => until(async () => (await this.get('/readyz')).status === 200)

  /** The JSON of a route under /api/queries. */
  async api(path = '') {
    return (await this.get(`/api/queries${path}`)).json
  }

  /** Waits until the query's detail passes the check, or has this status. */
  reaches(name, check) {
    let detail
    const passes = async () => {
      detail = await this.api(`/${encodeURIComponent(name)}`)
      return detail.status && (typeof check === 'string' ? detail.status === check : check(detail)) && detail
    }
    return until(passes, () => `${check} in ${JSON.stringify(detail)}`)
  }

  /** Resolves to an open socket that collects its `messages`. */
  async subscribe(t, path, options = {}) {
    const socket = Object.assign(new WebSocket(this.url.replace('http', 'ws') + path, options), { messages: [] })
    t.after(() => socket.terminate())
    socket.on('message', (data) => socket.messages.push(JSON.parse(data)))
    await once(socket, 'open')
    return socket
  }
}

/** A daemon in this process, and a session. */
export async function daemon(t, options = {}) {
  const server = await serve({ port: 0, logLevel: 'silent', restartDelay: 1, ...options })
  t.after(() => server.close())
  return Object.assign(new Client(server.url), { server, spark: session(t) })
}

/** A real `millrace serve`. */
export function serveProgram(t, file, args = [], options = {}) {
  return listening(millrace(t, ['serve', file, '--port', 0, ...args], options))
}

export async function listening(child) {
  const [, url] = await child.prints(/"url":"(.+?)"/, 'stderr')
  return Object.assign(new Client(url), { child })
}
