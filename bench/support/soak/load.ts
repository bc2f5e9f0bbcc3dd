import { randomUUID } from 'node:crypto'
import { setTimeout } from 'node:timers/promises'
import kafkajs from 'kafkajs'
import { BLOCK_LINES, type Ledger } from './ledger.js'
import type { Subject } from './subject.js'

const INGEST_SENDERS = 2
const KAFKA_LINES_PER_SECOND = 10_000
const RETRY_MS = 20
const PATIENCE_MS = 120_000
export const TOPIC = 'events'

export async function createTopic(kafka: kafkajs.Kafka): Promise<void> {
  const admin = kafka.admin()
  await admin.connect()
  await admin.createTopics({
    topics: [{ topic: TOPIC, numPartitions: 3 }],
    waitForLeaders: false,
    timeout: PATIENCE_MS,
  })
  await admin.disconnect()
}

/** Feeds Kafka at a steady rate, and ingest as fast as the daemon will take it, until the signal. */
export async function applyLoad(
  kafka: kafkajs.Kafka,
  subject: Subject,
  ledger: Ledger,
  stop: AbortSignal,
): Promise<void> {
  const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner })
  await producer.connect()
  const produce = (text: string) =>
    producer.send({ topic: TOPIC, messages: text.split('\n').map((value) => ({ value })) })
  const feedKafka = async () => {
    while (!stop.aborted)
      await Promise.all([ledger.send('kafka', produce), setTimeout((1000 * BLOCK_LINES) / KAFKA_LINES_PER_SECOND)])
  }
  const feedIngest = async () => {
    while (!stop.aborted) await ledger.send('ingest', (text) => post(subject, text))
  }
  await Promise.all([feedKafka(), ...Array.from({ length: INGEST_SENDERS }, feedIngest)]).finally(() =>
    producer.disconnect(),
  )
}

/** As a careful client does: the same key again until it is acknowledged. */
async function post(subject: Subject, body: string): Promise<void> {
  const request = { method: 'POST', headers: { 'idempotency-key': randomUUID() }, body }
  for (const giveUpAt = performance.now() + PATIENCE_MS; performance.now() < giveUpAt; await setTimeout(RETRY_MS)) {
    const response = subject.url
      ? await fetch(`${subject.url}/ingest/events`, request).catch(() => undefined)
      : undefined
    const answer = await response?.text().catch(() => '')
    if (response?.ok) return
    if (response && response.status !== 429) throw new Error(`Ingest answered ${response.status}: ${answer}`)
  }
  throw new Error('Ingest took nothing for two minutes.')
}
