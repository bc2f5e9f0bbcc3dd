import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'

export const SPARK_VERSION = '4.3.0'
/** Where the scripts keep what they download. */
export const CACHE = process.env.MILLRACE_CACHE ?? join(homedir(), '.cache', 'millrace')

/** A Python that has PySpark, installed on first use, and the environment that keeps Spark on loopback. */
export function sparkPython(): { python: string; env: NodeJS.ProcessEnv } {
  const home = join(CACHE, `spark-${SPARK_VERSION}`)
  const python = join(home, 'bin', 'python')
  if (!existsSync(join(home, 'bin', 'spark-submit'))) {
    console.error(`Installing PySpark ${SPARK_VERSION} in ${home}. It needs Python 3.10 and Java 17, or later.`)
    execFileSync('python3', ['-m', 'venv', home], { stdio: ['ignore', 2, 2] })
    execFileSync(python, ['-m', 'pip', 'install', '-q', `pyspark[connect]==${SPARK_VERSION}`], {
      stdio: ['ignore', 2, 2],
    })
  }
  return { python, env: { ...process.env, SPARK_LOCAL_IP: '127.0.0.1', PYSPARK_PYTHON: python } }
}
