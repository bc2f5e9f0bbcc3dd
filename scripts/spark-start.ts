// Runs a Spark cluster on loopback until interrupted: npm run spark [-- --port <port> --token <token> --quick-start]
import { parseArgs } from 'node:util'
import { SPARK_VERSION } from './spark.js'
import { SparkCluster } from './spark-cluster.js'

const { values } = parseArgs({
  options: { port: { type: 'string' }, token: { type: 'string' }, 'quick-start': { type: 'boolean' } },
})
const { port = '15002', token } = values
if (!/^\d+$/.test(port)) {
  console.error('The port must be a number. It is 15002 by default, and 0 picks a free one.')
  process.exit(1)
}

const cluster = await SparkCluster.start({ port: Number(port), token, quickStart: values['quick-start'] })
console.log(
  `Spark ${SPARK_VERSION} is listening on ${cluster.url.split('/;')[0]}. Ctrl-C stops it and deletes its data.`,
)
console.log(`Its logs are in the folder that the tests take as MILLRACE_SPARK_CLUSTER=${cluster.folder}`)
