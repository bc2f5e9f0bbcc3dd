import { execFileSync } from 'node:child_process'
import { delimiter, join } from 'node:path'
import { mavenJars } from '../../scripts/maven.js'
import { sparkKafkaJars } from '../../scripts/spark-cluster.js'
import { type Launch, millrace, spark } from '../support/contender.js'

const FLINK_VERSION = '2.2.1'
const FLINK_KAFKA_VERSION = '5.0.0-2.2'

/** Gets an engine ready, in a folder of its own, and returns how to start its program. */
export type Engine = (folder: string) => (...args: string[]) => Launch

export const millraceEngine =
  (master: string): Engine =>
  () =>
  (...args) =>
    millrace('kafka-jobs.ts', master, ...args)

export const sparkKafkaClassPath = () => sparkKafkaJars().join(delimiter)

export const sparkEngine: Engine =
  () =>
  (...args) =>
    spark('kafka_jobs.py', sparkKafkaClassPath(), ...args)

export const flinkEngine: Engine = (folder) => {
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
    command: [
      'java',
      '-Xmx4g',
      '-Dfile.encoding=UTF-8',
      `-Djava.io.tmpdir=${folder}`,
      '-cp',
      classPath,
      'KafkaJobs',
      ...args,
    ],
  })
}
