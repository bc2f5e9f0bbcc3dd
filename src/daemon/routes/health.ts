import type { FastifyInstance } from 'fastify'
import { metricsOf } from '../metrics.js'
import type { Supervisor } from '../supervisor.js'
import { object, text } from './schemas.js'

const STATUS = object({ status: text() })

export function healthRoutes(app: FastifyInstance, supervisor: Supervisor): void {
  app.get(
    '/healthz',
    { schema: { summary: 'Whether the process answers', security: [], response: { 200: STATUS } } },
    () => ({ status: 'ok' }),
  )

  const readiness = {
    summary: "Whether the program's queries have started",
    security: [],
    response: { 200: STATUS, 503: STATUS },
  }
  app.get('/readyz', { schema: readiness }, (_, reply) => {
    if (supervisor.isReady) reply.send({ status: 'ready' })
    else reply.code(503).send({ status: supervisor.isClosing ? 'stopping' : 'starting' })
  })

  const registry = metricsOf(supervisor)
  app.get('/metrics', { schema: { summary: 'Prometheus metrics' } }, (_, reply) => {
    reply.type(registry.contentType)
    return registry.metrics()
  })
}
