import { once } from 'node:events'
import { createServer } from 'node:net'
import { Child } from './child.js'
import { until } from './until.js'

/** A loopback port on which nothing listens. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

/** A real `nc -lk`. What `send` types there goes to whoever is connected. */
export async function netcat(t, port = undefined) {
  const chosen = port ?? (await freePort())
  const child = new Child(t, 'nc', ['-lknv', '127.0.0.1', String(chosen)])
  await child.prints('Listening', 'stderr')
  return {
    port: chosen,
    child,
    send: (text) => child.process.stdin.write(text),
    /** Waits until it has accepted this many connections in all. */
    accepted: (count) => until(() => child.stderr.split('Connection received').length > count),
  }
}

/** A TCP server on loopback, for tests that must control each packet. */
export async function tcpServer(t, port = 0) {
  const sockets = []
  let taken = 0
  const server = createServer({ noDelay: true }, (socket) => sockets.push(socket.on('error', () => {})))
  await once(server.listen(port, '127.0.0.1'), 'listening')
  t.after(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })
  return {
    port: server.address().port,
    async nextConnection() {
      await until(() => sockets.length > taken)
      return sockets[taken++]
    },
  }
}
