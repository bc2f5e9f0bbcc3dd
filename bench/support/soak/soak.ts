import assert from 'node:assert/strict'
import { setTimeout } from 'node:timers/promises'
import { Worker } from 'node:worker_threads'
import kafkajs from 'kafkajs'
import { KafkaCluster } from '../../../scripts/kafka-cluster.js'
import { withScratch } from '../contender.js'
import { FlakyEndpoint } from '../flaky-endpoint.js'
import { seededRandom } from '../text.js'
import { type CountRow, Ledger } from './ledger.js'
import { applyLoad, createTopic, TOPIC } from './load.js'
import { type Footprint, Subject } from './subject.js'

const SEED = 1
const FAULT_RATE = 0.03
const SAMPLES = 100

export interface SoakPlan {
  readonly kills: number
  /** The mean time from being ready to being killed. */
  readonly lifeMs: number
  /** The length of the last life, which is left alone: a process that keeps being killed could hide any leak. */
  readonly calmMs: number
}

/** Runs the daemon under full load. Throws unless every acknowledged line was counted once. */
export async function soak(plan: SoakPlan) {
  const cluster = await KafkaCluster.start()
  const ledger = new Ledger(SEED)
  const endpoint = new FlakyEndpoint<CountRow>(SEED, FAULT_RATE, (part) => ledger.take(part))
  try {
    const retry = { retries: 60, initialRetryTime: 50, maxRetryTime: 500 }
    const kafka = new kafkajs.Kafka({
      brokers: [cluster.servers()],
      logLevel: kafkajs.logLevel.NOTHING,
      connectionTimeout: 30_000,
      retry,
    })
    await createTopic(kafka)
    const args = [cluster.servers(), TOPIC, await endpoint.listen()]
    const measured = await withScratch((folder) => torment(new Subject(args, folder), kafka, ledger, plan))
    assert.deepEqual(endpoint.violations, [])
    ledger.verify()
    return { ...measured, lines: ledger.acknowledged, faults: endpoint.faults, repeats: endpoint.repeats }
  } finally {
    endpoint.close()
    await cluster.destroy()
  }
}

async function torment(subject: Subject, kafka: kafkajs.Kafka, ledger: Ledger, { kills, lifeMs, calmMs }: SoakPlan) {
  const random = seededRandom(SEED)
  const [healthMs, footprints]: [number[], Footprint[]] = [[], []]
  const probe = new Worker(new URL('health-probe.js', import.meta.url), { execArgv: [] }).on('message', (ms) =>
    healthMs.push(ms),
  )
  const stop = new AbortController()
  try {
    probe.postMessage(await subject.start())
    const startedAt = performance.now()
    const load = applyLoad(kafka, subject, ledger, stop.signal)
    load.catch((error) => stop.abort(error))
    const wait = (ms: number) => setTimeout(ms).then(() => stop.signal.throwIfAborted())
    for (let kill = 0; kill < kills; kill++) {
      await wait(2 * lifeMs * random())
      probe.postMessage(undefined)
      assert.equal(await subject.end('SIGKILL'), null, 'the daemon exited by itself')
      probe.postMessage(await subject.start())
    }
    for (let sample = 0; sample < SAMPLES; sample++) {
      await wait(calmMs / SAMPLES)
      footprints.push(subject.footprint())
    }
    probe.postMessage(undefined)
    stop.abort()
    await load
    await subject.until('the last counts', () => ledger.hasAllOutput)
    const seconds = (performance.now() - startedAt) / 1000
    assert.equal(await subject.end('SIGTERM'), 0)
    return { healthMs, footprints, seconds }
  } finally {
    stop.abort()
    await Promise.all([probe.terminate(), subject.end('SIGKILL')])
  }
}
