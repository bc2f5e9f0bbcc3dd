// The character count's UDF on a two-worker Spark cluster, beside built-in functions and Python's UDFs on the same cluster.
import assert from 'node:assert/strict'
import { SparkCluster } from '../../scripts/spark-cluster.js'
import { Contender, type Launch, millrace, spark } from '../support/contender.js'
import { median, printTable } from '../support/report.js'

const ROWS = Math.ceil(10_000_000 * Number(process.env.BENCH_SCALE ?? 1))
const WARM_UP_RUNS = 1
const RUNS = WARM_UP_RUNS + 3

async function measure(launch: Launch): Promise<{ rowsPerSecond: number; totals: unknown }> {
  const contender = new Contender(launch)
  try {
    const runs: [ms: number, totals: unknown][] = []
    while (runs.length < RUNS) runs.push(JSON.parse(await contender.nextLine()))
    return { rowsPerSecond: (1000 * ROWS) / median(runs.slice(WARM_UP_RUNS).map(([ms]) => ms)), totals: runs[0]![1] }
  } finally {
    await contender.kill()
  }
}

export async function run(): Promise<void> {
  const cluster = await SparkCluster.start()
  try {
    const args = (route: string) => [cluster.url, route, String(ROWS), String(RUNS)]
    const routes = {
      'Built-in functions': millrace('remote-udf.ts', ...args('built-in')),
      'JavaScript UDF': millrace('remote-udf.ts', ...args('javascript')),
      'Python UDF of rows (`udf`, over Arrow)': spark('remote_udf.py', ...args('rows')),
      'Python UDF of columns (`arrow_udf`, with pyarrow.compute)': spark('remote_udf.py', ...args('columns')),
    }
    const results = []
    for (const [name, launch] of Object.entries(routes)) results.push({ name, ...(await measure(launch)) })
    for (const { totals } of results) assert.deepEqual(totals, results[0]!.totals)
    console.log(`${ROWS.toLocaleString('en-US')} rows in, twice as many out. All routes gave the same totals.`)
    console.log('Each time is a whole query at the client, with the shipping of the function.\n')
    printTable(
      ['Route', 'Input rows/s'],
      results.map(({ name, rowsPerSecond }) => [name, rowsPerSecond]),
    )
  } finally {
    await cluster.destroy()
  }
}
