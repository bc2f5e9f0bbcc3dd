import { type ChildProcess, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { freePorts, QUICK_START } from './kafka-cluster.js'
import { mavenJars } from './maven.js'
import { SPARK_VERSION, sparkPython } from './spark.js'

const HOST = '127.0.0.1'
const WORKERS = ['worker-1', 'worker-2']

/** The folder of the installed Spark, which has `bin` and `jars`. */
export function sparkHome(): string {
  const script = "import importlib.util as u; print(u.find_spec('pyspark').origin)"
  return dirname(execFileSync(sparkPython().python, ['-c', script], { encoding: 'utf8' }).trim())
}

/** The jars of Spark's Kafka connector. */
export function sparkKafkaJars(): string[] {
  const folder = mavenJars('spark-kafka', [`org.apache.spark:spark-sql-kafka-0-10_2.13:${SPARK_VERSION}`])
  // PySpark has its own copies of the connector's other dependencies.
  return readdirSync(folder)
    .filter((name) => /kafka|commons-pool2/.test(name))
    .map((name) => join(folder, name))
}

export interface SparkClusterOptions {
  /** The Connect server's port. By default a free one. */
  readonly port?: number
  /** What clients must present. */
  readonly token?: string
  /** Starts sooner and runs slower, which suits tests. */
  readonly quickStart?: boolean
}

/** A running cluster, known by its folder. Any process can use it. */
export class RunningCluster {
  constructor(readonly folder: string) {}

  /** The connection string, with the token if there is one. */
  get url(): string {
    return readFileSync(join(this.folder, 'url'), 'utf8')
  }

  get workerPids(): number[] {
    return WORKERS.map((name) => Number(readFileSync(join(this.folder, `${name}.pid`), 'utf8')))
  }

  /** Crashes a worker, which takes its executor with it. The cluster's owner starts another in its place. */
  killWorker(index = 0): void {
    process.kill(this.workerPids[index]!, 'SIGKILL')
  }
}

/** A standalone master, two workers of one core each and a Connect server, on loopback. Its data goes when it does. */
export class SparkCluster extends RunningCluster {
  readonly #processes = new Map<string, ChildProcess>()
  readonly #home = sparkHome()
  readonly #env = {
    ...sparkPython().env,
    PATH: [dirname(process.execPath), process.env.PATH].join(delimiter),
    SPARK_HOME: this.#home,
    SPARK_SCALA_VERSION: '2.13',
    SPARK_LOCAL_DIRS: this.folder,
    SPARK_DAEMON_JAVA_OPTS: [...QUICK_START, '-Dspark.master.rest.enabled=false'].join(' '),
  }
  #isEnding = false

  private constructor() {
    super(mkdtempSync(join(tmpdir(), 'millrace-spark-')))
    process.once('exit', () => this.#end())
    // The JVMs are in groups of their own, which a signal to this process does not reach.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(1))
  }

  static async start(options: SparkClusterOptions = {}): Promise<SparkCluster> {
    const cluster = new SparkCluster()
    await cluster.#start(options).catch(async (error) => {
      await cluster.destroy()
      throw error
    })
    return cluster
  }

  async destroy(): Promise<void> {
    const exits = [...this.#processes.values()].map((child) => once(child, 'exit'))
    this.#end()
    await Promise.all(exits)
  }

  async #start({ port, token, quickStart }: SparkClusterOptions): Promise<void> {
    const classPath = sparkKafkaJars().join(delimiter)
    const [masterPort, freePort] = await freePorts(2)
    const [master, connectPort] = [`spark://${HOST}:${masterPort}`, port || freePort]
    const jvmFlags = quickStart ? QUICK_START.join(' ') : ''
    const settings = {
      'spark.connect.grpc.binding.address': HOST,
      'spark.connect.grpc.binding.port': connectPort,
      ...(token && { 'spark.connect.authenticate.token': token }),
      'spark.driver.host': HOST,
      'spark.driver.memory': '2g',
      'spark.driver.extraClassPath': classPath,
      'spark.driver.extraJavaOptions': `${jvmFlags} -Djava.io.tmpdir=${this.folder}`,
      'spark.executor.extraClassPath': classPath,
      'spark.executor.extraJavaOptions': jvmFlags,
      'spark.sql.shuffle.partitions': 2,
      // Waiting for the executor that holds a partition's state costs more than loading it on the other.
      'spark.locality.wait': 0,
      'spark.ui.enabled': false,
    }
    const properties = join(this.folder, 'spark.properties')
    const lines = Object.entries(settings).map((pair) => pair.join('='))
    writeFileSync(properties, lines.join('\n'))

    const listen = ['--host', HOST, '--webui-port', '0']
    this.#launch('master', 'spark-class', 'org.apache.spark.deploy.master.Master', ...listen, '-p', `${masterPort}`)
    await this.#logged('master', 'I have been elected leader')
    for (const name of WORKERS) this.#keepWorker(name, ...listen, master)
    const server = ['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', 'spark-internal']
    this.#launch('server', 'spark-submit', '--master', master, '--properties-file', properties, ...server)
    await this.#logged('server', 'Spark Connect server started')
    writeFileSync(join(this.folder, 'url'), `sc://${HOST}:${connectPort}${token ? `/;token=${token}` : ''}`)
  }

  #keepWorker(name: string, ...args: string[]): void {
    const resources = ['--cores', '1', '--memory', '1g', '--work-dir', join(this.folder, name)]
    const worker = this.#launch(name, 'spark-class', 'org.apache.spark.deploy.worker.Worker', ...resources, ...args)
    worker.on('exit', (_, signal) => signal && !this.#isEnding && this.#keepWorker(name, ...args))
  }

  #launch(name: string, script: string, ...args: string[]): ChildProcess {
    const log = openSync(join(this.folder, `${name}.log`), 'w')
    // A group of its own, so that executors and Python workers end with it.
    const child = spawn(join(this.#home, 'bin', script), args, {
      cwd: this.folder,
      env: this.#env,
      stdio: ['ignore', log, log],
      detached: true,
    })
    closeSync(log)
    writeFileSync(join(this.folder, `${name}.pid`), String(child.pid))
    this.#processes.set(name, child)
    return child.on('exit', () => this.#processes.delete(name))
  }

  async #logged(name: string, text: string): Promise<void> {
    for (; ; await setTimeout(100)) {
      const log = readFileSync(join(this.folder, `${name}.log`), 'utf8')
      if (log.includes(text)) return
      if (!this.#processes.has(name)) throw new Error(`Spark's ${name} did not start:\n${log.slice(-4000)}`)
    }
  }

  #end(): void {
    if (this.#isEnding) return
    this.#isEnding = true
    for (const { pid } of this.#processes.values()) process.kill(-pid!, 'SIGKILL')
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 })
  }
}
