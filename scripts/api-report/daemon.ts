import { serve } from 'millrace'

interface Schema {
  readonly type?: string | readonly string[]
  readonly enum?: readonly string[]
  readonly nullable?: boolean
  readonly default?: unknown
  readonly items?: Schema
  readonly properties?: Readonly<Record<string, Schema>>
}

interface Operation {
  readonly parameters?: readonly { readonly in: string; readonly name: string; readonly schema: Schema }[]
  readonly responses: Readonly<Record<string, { readonly content?: Readonly<Record<string, { schema: Schema }>> }>>
}

/** What a running daemon says of itself. */
export async function daemonSurface(): Promise<{ routes: string[]; metrics: string[] }> {
  const daemon = await serve({ port: 0, logLevel: 'silent' })
  const get = async (path: string) => (await fetch(daemon.url + path)).text()
  try {
    const paths: Record<string, Record<string, Operation>> = JSON.parse(await get('/openapi.json')).paths
    const routes = Object.keys(paths)
      .sort()
      .flatMap((path) =>
        Object.entries(paths[path]!).flatMap(([method, each]) => [`${method.toUpperCase()} ${path}`, ...details(each)]),
      )
    return { routes, metrics: (await get('/metrics')).match(/(?<=^# TYPE ).*/gm)!.sort() }
  } finally {
    await daemon.close()
  }
}

function details({ parameters = [], responses }: Operation): string[] {
  const given = parameters.map(({ in: place, name, schema }) => `${place} ${name}: ${typeOf(schema)}`)
  const answers = Object.entries(responses).flatMap(([status, { content = {} }]) =>
    Object.values(content).map(({ schema }) => `${status}: ${typeOf(schema)}`),
  )
  return [...given, ...answers].map((line) => `    ${line}`)
}

function typeOf(schema: Schema): string {
  const fields = Object.entries(schema.properties ?? {}).map(([name, field]) => `${name}: ${typeOf(field)}`)
  const scalar = (schema.enum ?? [schema.type ?? 'any'].flat()).join(' | ')
  const type = schema.items ? `[${typeOf(schema.items)}]` : fields.length > 0 ? `{ ${fields.join(', ')} }` : scalar
  const fallback = schema.default === undefined ? '' : ` = ${JSON.stringify(schema.default)}`
  return `${type}${schema.nullable ? ' | null' : ''}${fallback}`
}
