import { execFileSync } from 'node:child_process'
import { chmodSync, copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

// Every query needs these. Loading all of RxJS takes longer than the rest of start-up, so only the used parts go in.
const INLINED = ['rxjs', 'p-map', 'fastest-levenshtein']

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'))
rmSync('dist', { recursive: true, force: true })

// A few chunks load several times faster than hundreds of modules. Connectors get chunks of their own.
await build({
  entryPoints: {
    index: 'src/index.ts',
    functions: 'src/functions.ts',
    testing: 'src/testing/index.ts',
    connector: 'src/connector.ts',
    cli: 'src/cli/main.ts',
    'module-hooks': 'src/cli/module-hooks.ts',
    ...(existsSync('src/api/thread.ts') && { thread: 'src/api/thread.ts' }),
    ...(existsSync('src/executor.ts') && { executor: 'src/executor.ts' }),
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !INLINED.includes(name)),
  format: 'esm',
  platform: 'node',
  alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
  target: 'node20',
  logLevel: 'warning',
})
await build({
  entryPoints: ['index.html', 'main.ts', 'style.css'].map((file) => `src/daemon/page/${file}`),
  outdir: 'dist/page',
  bundle: true,
  minify: true,
  format: 'esm',
  loader: { '.html': 'copy' },
  logLevel: 'warning',
})
if (existsSync('src/connect/executor/shim.py')) copyFileSync('src/connect/executor/shim.py', 'dist/shim.py')
chmodSync('dist/cli.js', 0o755)
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
  stdio: ['ignore', 2, 2],
})
