import { readFile } from 'node:fs/promises'
import type { FastifyInstance } from 'fastify'

/** The build puts these in dist/page. They hold no data, so they need no token. */
const FILES = [
  ['/', 'index.html', 'text/html'],
  ['/main.js', 'main.js', 'text/javascript'],
  ['/style.css', 'style.css', 'text/css'],
] as const

export function pageRoutes(app: FastifyInstance): void {
  for (const [path, file, type] of FILES) {
    app.get(path, { schema: { hide: true, security: [] } }, (_, reply) => {
      reply.type(`${type}; charset=utf-8`)
      return readFile(new URL(`page/${file}`, import.meta.url))
    })
  }
}
