export interface ServeOptions {
  /** By default 4040. With 0 the system picks one. */
  readonly port?: number
  /** By default 127.0.0.1. An address that other machines can reach needs a `token`. */
  readonly host?: string
  /** Clients send it as `Authorization: Bearer <token>`. */
  readonly token?: string
  /** More names under which the daemon is reached, such as a proxy's. */
  readonly allowedHosts?: readonly string[]
  /** The largest request body, in bytes or as in `'8m'`. */
  readonly maxBodySize?: number | string
  /** How long stopping waits for a batch, in milliseconds or as in `'8 seconds'`. */
  readonly stopTimeout?: number | string
  /** The pause before a failed query's first restart. Each further one is twice as long, up to a minute. */
  readonly restartDelay?: number | string
  /** `debug` adds a line for each batch. */
  readonly logLevel?: 'debug' | 'info' | 'warn' | 'error' | 'silent'
}

export interface Daemon {
  /** Where it listens, as in `http://127.0.0.1:4040`. */
  readonly url: string
  /** Stops intake, lets the queries commit what they have taken, and closes the server. */
  close(): Promise<void>
}

/**
 * Supervises the process's streaming queries, and serves their API and dashboard. It is what `millrace serve` runs.
 *
 * @example
 * const daemon = await serve({ port: 4040 })
 * await counts.writeStream.queryName('counts').outputMode('update').format('console').start()
 * process.once('SIGTERM', () => daemon.close())
 */
export async function serve(options: ServeOptions = {}): Promise<Daemon> {
  return (await import('./daemon.js')).startDaemon(options)
}
