import { readFile } from 'node:fs/promises'
import { codeOf, MillraceError } from '../../src/common/errors.js'
import type { Server } from './server-url.js'

/** Loads an optional peer dependency. */
export async function importDriver<Module>(name: string, load: () => Promise<Module>): Promise<Module> {
  try {
    return await load()
  } catch (cause) {
    if (codeOf(cause) !== 'ERR_MODULE_NOT_FOUND') throw cause
    const detail = `This database needs the package ${name}. Run \`npm install ${name}\`.`
    throw new MillraceError('JDBC_DRIVER_MISSING', detail, { cause })
  }
}

export interface Tls {
  readonly ca: Buffer | undefined
  readonly rejectUnauthorized: boolean
  readonly checksHost: boolean
}

/** Connects as the TLS mode says. With `prefer`, a server that has no TLS gets a second try without. */
export async function connectWithTls<Connection>(
  { tlsMode, rootCertificateFile }: Server,
  connect: (tls: Tls | undefined) => Promise<Connection>,
  lacksTls: (error: unknown) => boolean,
): Promise<Connection> {
  if (tlsMode === 'disable') return connect(undefined)
  const ca = rootCertificateFile ? await readFile(rootCertificateFile) : undefined
  try {
    return await connect({
      ca,
      rejectUnauthorized: tlsMode.startsWith('verify'),
      checksHost: tlsMode === 'verify-full',
    })
  } catch (error) {
    if (tlsMode === 'prefer' && lacksTls(error)) return connect(undefined)
    throw error
  }
}
