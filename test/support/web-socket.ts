import { once } from 'node:events'
import { WebSocketServer } from 'ws'
import { until } from './until.js'

/** A WebSocket server on loopback that keeps what it is sent. */
export async function webSocketServer(t, options = {}) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, ...options })
  const [sockets, messages] = [[], []]
  let taken = 0
  server.on('connection', (socket, { headers }) => {
    sockets.push(Object.assign(socket, { headers }))
    socket.on('error', () => {}).on('message', (data) => messages.push(data.toString()))
  })
  await once(server, 'listening')
  t.after(() => {
    server.close()
    for (const socket of sockets) socket.terminate()
  })
  return {
    server,
    messages,
    url: `ws://127.0.0.1:${server.address().port}`,
    async nextConnection() {
      await until(() => sockets.length > taken)
      return sockets[taken++]
    },
  }
}
