import { readFile } from 'node:fs/promises'
import type { LoadHook, ResolveHook } from 'node:module'
import { fileURLToPath } from 'node:url'

// Node runs these on a thread of their own for each module that a program imports.

const TYPESCRIPT = /^file:.*\.m?ts$/
const OWN_PACKAGE = /^millrace(?:\/|$)/
const STATIC_IMPORT = /^\s*import\s+[\w{*'"]/m

/** A program always gets the Millrace that runs it, installed beside it or not. TypeScript may import `./x.js` for `x.ts`. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  if (OWN_PACKAGE.test(specifier)) return next(specifier, { ...context, parentURL: import.meta.url })
  const isRelativeInTypeScript = specifier.startsWith('.') && TYPESCRIPT.test(context.parentURL ?? '')
  const alternatives = isRelativeInTypeScript ? [`${specifier.replace(/\.js$/, '')}.ts`, `${specifier}/index.ts`] : []
  let firstError: unknown
  for (const candidate of [specifier, ...alternatives]) {
    try {
      return await next(candidate, { ...context })
    } catch (error) {
      firstError ??= error
    }
  }
  throw firstError
}

/** TypeScript, and JavaScript that has import statements, are modules whatever the nearest package.json says. */
export const load: LoadHook = async (url, context, next) => {
  if (TYPESCRIPT.test(url)) {
    const { transform } = await import('esbuild')
    const sourcefile = fileURLToPath(url)
    const options = {
      loader: 'ts',
      format: 'esm',
      sourcemap: 'inline',
      sourcefile,
      target: `node${process.versions.node}`,
    } as const
    const { code } = await transform(await readFile(sourcefile), options).catch((error: Error) => {
      throw new SyntaxError(error.message)
    })
    return { format: 'module', source: code, shortCircuit: true }
  }
  if (context.format === 'commonjs' && /^file:(?!.*\/node_modules\/).*\.js$/.test(url)) {
    const source = await readFile(new URL(url), 'utf8')
    if (STATIC_IMPORT.test(source)) return { format: 'module', source, shortCircuit: true }
  }
  return next(url, context)
}
