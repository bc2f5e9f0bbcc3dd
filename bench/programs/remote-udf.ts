// Times one query on a cluster, by built-in functions or by a JavaScript UDF: <url> <route> <rows> <runs>
import { SparkSession } from 'millrace'
import { explode, expr, udf } from 'millrace/functions'

const [url, route, rows, runs] = process.argv.slice(2)
const spark = SparkSession.builder().remote(url!).getOrCreate()
const lines = spark.range(Number(rows)).selectExpr("concat('line number ', id) AS line")
const pair =
  route === 'javascript'
    ? udf((line: string) => [line, `${line} ${line.length}`], 'array<string>')('line')
    : expr("array(line, concat(line, ' ', length(line)))")

for (let run = 0; run < Number(runs); run++) {
  const startedAt = performance.now()
  const [totals] = await lines.select(explode(pair)).selectExpr('count(*)', 'sum(length(col))').collect()
  console.log(JSON.stringify([performance.now() - startedAt, Object.values(totals!)]))
}
await spark.stop()
