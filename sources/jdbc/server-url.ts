import { MillraceError } from '../../src/common/errors.js'
import { Options } from '../../src/common/options.js'

/** They set what is always so here, and are taken because URLs so often carry them. */
const WITHOUT_EFFECT = [
  'useUnicode',
  'characterEncoding',
  'allowPublicKeyRetrieval',
  'rewriteBatchedStatements',
  'permitMysqlScheme',
  'reWriteBatchedInserts',
  'stringtype',
]

/** Each may be in the URL or be an option, which wins. */
export const SERVER_PROPERTIES = [
  'user',
  'password',
  'ssl',
  'useSSL',
  'sslmode',
  'sslrootcert',
  'currentSchema',
  'ApplicationName',
  'connectTimeout',
  ...WITHOUT_EFFECT,
]

/** PostgreSQL's names, and MySQL's for the same. */
const TLS_MODES = {
  disable: 'disable',
  prefer: 'prefer',
  require: 'require',
  'verify-ca': 'verify-ca',
  'verify-full': 'verify-full',
  disabled: 'disable',
  preferred: 'prefer',
  required: 'require',
  verify_ca: 'verify-ca',
  verify_identity: 'verify-full',
} as const

export interface Server {
  readonly host: string
  readonly port: number
  /** Host and port as a URL has them. */
  readonly address: string
  readonly database: string | undefined
  readonly user: string | undefined
  readonly password: string | undefined
  readonly tlsMode: (typeof TLS_MODES)[keyof typeof TLS_MODES]
  readonly rootCertificateFile: string | undefined
  readonly schema: string | undefined
  readonly applicationName: string
  readonly connectTimeoutMs: number
}

/** Reads what follows `jdbc:postgresql:` or `jdbc:mysql:`. No message repeats the URL, since it may hold a password. */
export function serverOf(kind: 'postgresql' | 'mysql', rest: string, options: Options): Server {
  const { url, database, login } = parse(rest, options)
  const inUrl = new Options(`the URL of ${options.owner}`, [...url.searchParams])
  inUrl.allowOnly(SERVER_PROPERTIES)
  const properties = new Options(options.owner, [...login, ...inUrl.entries(), ...options.entries()])
  const isPostgres = kind === 'postgresql'
  const port = Number(url.port || (isPostgres ? 5432 : 3306))
  const hostname = url.hostname || 'localhost'
  const mode = properties.choice('sslmode', Object.keys(TLS_MODES) as (keyof typeof TLS_MODES)[])
  const wantsTls = properties.boolean('ssl') ?? properties.boolean('useSSL')
  const impliedMode = wantsTls === undefined ? 'prefer' : !wantsTls ? 'disable' : isPostgres ? 'verify-full' : 'require'
  // PostgreSQL's JDBC driver counts seconds, and MySQL's milliseconds.
  const msPerUnit = isPostgres ? 1000 : 1
  return {
    host: hostname.replace(/^\[|\]$/g, ''),
    port,
    address: `${hostname}:${port}`,
    database: database || undefined,
    user: properties.string('user'),
    password: properties.string('password'),
    tlsMode: TLS_MODES[mode ?? impliedMode],
    rootCertificateFile: properties.string('sslrootcert'),
    schema: properties.string('currentSchema'),
    applicationName: properties.string('ApplicationName') ?? 'millrace',
    connectTimeoutMs: msPerUnit * (properties.integer('connectTimeout', 0, 2e9 / msPerUnit) ?? 10_000 / msPerUnit),
  }
}

function parse(rest: string, options: Options) {
  try {
    // A # has no meaning in a JDBC URL, and may be part of a password.
    const url = new URL(`jdbc:${rest.startsWith('//') ? '' : '///'}${rest.replaceAll('#', '%23')}`)
    const database = decodeURIComponent(url.pathname.slice(1))
    if (/[,;]/.test(url.hostname) || /[;=&@]/.test(database)) throw new Error('not a single host and database')
    const login = Object.entries({ user: url.username, password: url.password }).filter(([, text]) => text)
    return { url, database, login: login.map(([name, text]) => [name, decodeURIComponent(text)] as const) }
  } catch {
    throw new MillraceError(
      'INVALID_OPTION_VALUE',
      `Option \`url\` of ${options.owner} must name one server, as in jdbc:postgresql://host:5432/database?user=name.`,
    )
  }
}
