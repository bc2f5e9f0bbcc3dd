import { execFileSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { mavenJars } from '../../scripts/maven.js'
import { SPARK_VERSION } from '../../scripts/spark.js'
import { type Launch, millrace, spark } from '../support/contender.js'

const FLINK_VERSION = '2.2.1'
const FLINK_KAFKA_VERSION = '5.0.0-2.2'

/** Gets an engine ready, in a folder of its own, and returns how to start its program. */
export type Engine = (folder: string) => (...args: string[]) => Launch

const sparkEngine: Engine = () => {
  const folder = mavenJars('spark-kafka', [`org.apache.spark:spark-sql-kafka-0-10_2.13:${SPARK_VERSION}`])
  // PySpark has its own copies of the connector's other dependencies.
  const jars = readdirSync(folder).filter((name) => /kafka|commons-pool2/.test(name))
  return (...args) => spark('kafka_jobs.py', jars.map((name) => join(folder, name)).join(delimiter), ...args)
}

const flinkEngine: Engine = (folder) => {
  const modules = [
    'clients',
    'streaming-java',
    'table-api-java-bridge',
    'table-planner-loader',
    'table-runtime',
    'json',
    'connector-base',
    'connector-files',
  ]
  const jars = mavenJars('flink', [
    ...modules.map((name) => `org.apache.flink:flink-${name}:${FLINK_VERSION}`),
    `org.apache.flink:flink-sql-connector-kafka:${FLINK_KAFKA_VERSION}`,
  ])
  const classPath = [folder, join(jars, '*')].join(delimiter)
  execFileSync('javac', ['-cp', classPath, '-d', folder, 'bench/programs/KafkaJobs.java'], { stdio: ['ignore', 2, 2] })
  return (...args) => ({
    command: ['java', '-Xmx4g', `-Djava.io.tmpdir=${folder}`, '-cp', classPath, 'KafkaJobs', ...args],
  })
}

export const ENGINES: Readonly<Record<string, Engine>> = {
  Millrace:
    () =>
    (...args) =>
      millrace('kafka-jobs.ts', ...args),
  Spark: sparkEngine,
  Flink: flinkEngine,
}
