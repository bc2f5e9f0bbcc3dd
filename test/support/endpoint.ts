import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'

/**
 * An HTTP server on loopback that keeps each whole request. `answer(request, response)` returns a status, nothing for 200,
 * or `response` once it has dealt with the request itself.
 */
export async function httpEndpoint(t, answer = () => {}, port = 0) {
  const endpoint = { url: '', requests: [], connections: 0, answer }
  const server = createServer(async (incoming, response) => {
    const body = await text(incoming).catch(() => undefined)
    if (body === undefined) return
    const { headers, url } = incoming
    const request = { url, headers, body, key: headers['idempotency-key'] }
    if (headers['content-type'] === 'application/json') request.json = JSON.parse(body)
    endpoint.requests.push(request)
    const status = await endpoint.answer(request, response)
    if (status !== response) response.writeHead(status ?? 200).end()
  })
  server.on('connection', () => endpoint.connections++)
  await once(server.listen(port, '127.0.0.1'), 'listening')
  t.after(() => server.close().closeAllConnections())
  endpoint.url = `http://127.0.0.1:${server.address().port}`
  return endpoint
}
