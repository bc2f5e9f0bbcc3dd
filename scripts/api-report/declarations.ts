import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor'

const NAMESPACE = /^declare namespace (\w+) \{\n\s*export \{\n([^}]*)\}\n\}\nexport \{ \w+ \}\n/gm

/** The names that each entry point exports, and every declaration that can be reached from them. */
export function declarations(): { exported: string[]; declared: string[] } {
  const entries: Record<string, { types?: string }> = JSON.parse(readFileSync('package.json', 'utf8')).exports
  const typed = Object.entries(entries).filter(([, { types }]) => types)
  // API Extractor takes one entry point, so each of ours becomes a namespace of it.
  const report = extract(
    typed
      .map(([, { types }], i) => {
        const module = JSON.stringify(resolve(types!).replace(/\.d\.ts$/, '.js'))
        return `import * as entry${i} from ${module}\nexport { entry${i} }\n`
      })
      .join(''),
  )
  const code = /```ts\n(.*)```/s.exec(report)![1]!.replace(/^\s*\/\/ .*\n/gm, '')
  const namesByEntry = new Map(Array.from(code.matchAll(NAMESPACE), ([, entry, names]) => [entry!, names!]))
  const exported = typed.flatMap(([path], i) => {
    const names = namesByEntry.get(`entry${i}`)!.match(/\w+(?=,?$)/gm)!
    return [`millrace${path.slice(1)}`, ...names.sort().map((name) => `    ${name}`)]
  })
  const declared = code.replace(NAMESPACE, '').split('\n')
  return { exported, declared: declared.filter((line) => !/^\s*(?:$|\/?\*)/.test(line)) }
}

function extract(entryPoint: string): string {
  // Inside the project, so that API Extractor takes the file for part of the package.
  mkdirSync('.cache', { recursive: true })
  const folder = mkdtempSync(resolve('.cache/api-report-'))
  const file = join(folder, 'entry.d.ts')
  const silent = { default: { logLevel: ExtractorLogLevel.None } }
  const compilerOptions = { module: 'nodenext', target: 'es2023', lib: ['es2023'], types: ['node'], strict: true }
  try {
    writeFileSync(file, entryPoint)
    const config = ExtractorConfig.prepare({
      configObjectFullPath: undefined,
      packageJsonFullPath: resolve('package.json'),
      configObject: {
        projectFolder: resolve(),
        mainEntryPointFilePath: file,
        newlineKind: 'lf',
        compiler: { overrideTsconfig: { compilerOptions, files: [file] } },
        apiReport: {
          enabled: true,
          includeForgottenExports: true,
          reportFileName: 'report',
          reportFolder: folder,
          reportTempFolder: join(folder, 'draft'),
        },
        messages: {
          // A public declaration that mentions an @internal one shows up as a compiler error.
          compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } },
          extractorMessageReporting: silent,
          tsdocMessageReporting: silent,
        },
      },
    })
    const { succeeded } = Extractor.invoke(config, {
      localBuild: true,
      messageCallback: (message) => {
        message.handled = message.logLevel !== ExtractorLogLevel.Error
      },
    })
    if (!succeeded) throw new Error('The declarations in dist/types do not compile.')
    return readFileSync(join(folder, 'report.api.md'), 'utf8')
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
