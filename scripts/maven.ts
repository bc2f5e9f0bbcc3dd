import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CACHE } from './spark.js'

/** A folder with these `group:name:version` artifacts and all that they need, fetched on first use. */
export function mavenJars(name: string, artifacts: readonly string[]): string {
  const folder = join(CACHE, `${name}-${createHash('sha256').update(artifacts.join()).digest('hex').slice(0, 8)}`)
  if (existsSync(folder)) return folder
  console.error(`Installing ${name} in ${folder}. It needs Maven, and Java 17 or later.`)
  mkdirSync(CACHE, { recursive: true })
  // Renamed into place when whole, since several test files may get here at once.
  const draft = mkdtempSync(`${folder}-draft-`)
  try {
    writeFileSync(join(draft, 'pom.xml'), pom(artifacts))
    const goal = ['dependency:copy-dependencies', '-DincludeScope=runtime', '-DoutputDirectory=jars']
    execFileSync('mvn', ['--quiet', '--batch-mode', ...goal], { cwd: draft, stdio: ['ignore', 2, 2] })
    renameSync(join(draft, 'jars'), folder)
  } catch (error) {
    if (!existsSync(folder)) throw error
  } finally {
    rmSync(draft, { recursive: true, force: true })
  }
  return folder
}

function pom(artifacts: readonly string[]): string {
  const coordinates = (artifact: string) => {
    const [group, name, version] = artifact.split(':')
    return `<groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version>`
  }
  return `<project>
  <modelVersion>4.0.0</modelVersion>
  ${coordinates('millrace:jars:1')}
  <dependencies>${artifacts.map((artifact) => `<dependency>${coordinates(artifact)}</dependency>`).join('')}</dependencies>
</project>`
}
