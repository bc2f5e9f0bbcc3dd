// Usage: <file> <runs>. Prints a line for each run of the query: its milliseconds, then its rows as JSON.
import { SparkSession } from 'millrace'

const [file, runs] = process.argv.slice(2)
const spark = SparkSession.builder().getOrCreate()
const schema = 'id BIGINT, day DATE, region STRING, product STRING, quantity INT, price DOUBLE, note STRING'
const query = `SELECT region, count(*) AS orders, sum(quantity) AS items, sum(quantity * price) AS revenue
  FROM orders WHERE quantity > 2 AND price < 400 GROUP BY region ORDER BY region`

for (let run = 0; run < Number(runs); run++) {
  const startedAt = performance.now()
  spark.read.csv(file!, { header: true, schema }).createOrReplaceTempView('orders')
  const rows = await spark.sql(query).collect()
  console.log(JSON.stringify([performance.now() - startedAt, rows.map(Object.values)]))
}
// The suite reads this process's memory before it ends it.
setInterval(() => {}, 60_000)
