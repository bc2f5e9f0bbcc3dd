// Downloads what the tests would otherwise fetch on first use: `spark`, or the `jars` of Kafka and its Spark connector.
import { kafkaClassPath } from './kafka-cluster.js'
import { sparkPython } from './spark.js'
import { sparkKafkaJars } from './spark-cluster.js'

const wanted = process.argv.slice(2)
if (wanted.includes('spark')) sparkPython()
if (wanted.includes('jars')) {
  kafkaClassPath()
  sparkKafkaJars()
}
