import { createRequire } from 'node:module'

interface Modules {
  crypto: typeof import('node:crypto')
  zlib: typeof import('node:zlib')
}

const loaded: Partial<Modules> = {}

/** One of Node's larger modules, loaded on first use so that start-up does not pay for it. */
export function nodeModule<Name extends keyof Modules>(name: Name): Modules[Name] {
  loaded[name] ??= createRequire(import.meta.url)(`node:${name}`)
  return loaded[name] as Modules[Name]
}
