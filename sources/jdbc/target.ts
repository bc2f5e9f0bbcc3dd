import { MillraceError } from '../../src/common/errors.js'
import type { Options } from '../../src/common/options.js'
import { SERVER_PROPERTIES, type Server, serverOf } from './server-url.js'

/** The options that the source and the sink share. `driver` names a Java class, and has no effect. */
export const CONNECTION_OPTIONS = [
  'url',
  'dbtable',
  'driver',
  'sessionInitStatement',
  'queryTimeout',
  ...SERVER_PROPERTIES,
]

export type Target = {
  /** The URL without its properties, which may hold a password. */
  readonly description: string
  readonly intent: 'read' | 'write'
  /** 0 for no limit. */
  readonly queryTimeoutMs: number
  readonly initStatement: string | undefined
} & ({ readonly kind: 'sqlite'; readonly file: string } | ({ readonly kind: 'postgresql' | 'mysql' } & Server))

export function targetOf(options: Options, intent: Target['intent']): Target {
  const url = options.required('url').trim()
  const [, scheme = '', rest = ''] = /^jdbc:(\w+):(.*)$/is.exec(url) ?? []
  const kind = scheme.toLowerCase().replace('mariadb', 'mysql')
  const common = {
    intent,
    queryTimeoutMs: 1000 * (options.integer('queryTimeout', 0, 2_000_000) ?? 0),
    initStatement: options.string('sessionInitStatement'),
  }
  if (kind === 'postgresql' || kind === 'mysql') {
    const server = serverOf(kind, rest, options)
    return { ...common, ...server, kind, description: `jdbc:${kind}://${server.address}/${server.database ?? ''}` }
  }
  const file = rest.replace(/^file:(\/\/)?/, '')
  if (kind === 'sqlite' && file !== '' && !/^:memory:|\?/.test(file))
    return { ...common, kind, file, description: `jdbc:sqlite:${file}` }
  throw new MillraceError(
    'INVALID_OPTION_VALUE',
    `Option \`url\` of ${options.owner} must be jdbc:sqlite:<file>, jdbc:postgresql://<host>/<database> or jdbc:mysql://<host>/<database>.`,
  )
}
