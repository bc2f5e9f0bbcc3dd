import { MillraceError } from '../../src/common/errors.js'
import type { Options } from '../../src/common/options.js'
import { type Bound, boundOf, boundOptions, touches } from './bounds.js'
import { ISOLATION_LEVELS, type Isolation } from './client/fetch.js'
import { CLIENT_OPTIONS, type ClientSettings, clientSettings, LONGEST_TIMEOUT_MS } from './client/settings.js'
import { DataLoss } from './data-loss.js'
import type { FetchLimits } from './read-ahead.js'
import { SUBSCRIPTION_OPTIONS, type Subscription, subscriptionOf } from './subscription.js'
import { EARLIEST, LATEST } from './topics.js'

const MIB = 2 ** 20

/** They tune Spark's tasks and consumers, of which there are none here. They are taken so that a query can move unchanged. */
const WITHOUT_EFFECT = [
  'minPartitions',
  'maxRecordsPerPartition',
  'groupIdPrefix',
  'kafkaConsumer.pollTimeoutMs',
  'fetchOffset.numRetries',
  'fetchOffset.retryIntervalMs',
]

/** Consumer settings that Spark refuses too, each with what to do instead. */
const DISALLOWED: Readonly<Record<string, string>> = {
  'kafka.auto.offset.reset': 'Set startingOffsets and failOnDataLoss instead.',
  'kafka.enable.auto.commit': 'Offsets are kept in the checkpoint. To show them to lag tools, set kafka.group.id.',
  'kafka.key.deserializer': 'Keys are always BINARY. Cast or parse them in the query.',
  'kafka.value.deserializer': 'Values are always BINARY. Cast or parse them in the query.',
  'kafka.interceptor.classes': 'Java classes cannot be loaded.',
}

export const SOURCE_OPTIONS = [
  ...SUBSCRIPTION_OPTIONS,
  ...boundOptions('starting'),
  ...boundOptions('ending'),
  'maxOffsetsPerTrigger',
  'minOffsetsPerTrigger',
  'maxTriggerDelay',
  'failOnDataLoss',
  'includeHeaders',
  ...CLIENT_OPTIONS,
  'kafka.isolation.level',
  'kafka.group.id',
  'kafka.max.partition.fetch.bytes',
  'kafka.fetch.max.bytes',
  'kafka.metadata.max.age.ms',
  ...WITHOUT_EFFECT,
  ...Object.keys(DISALLOWED),
]

export interface ReadSettings {
  readonly client: ClientSettings
  readonly subscription: Subscription
  readonly isolation: Isolation
  readonly limits: FetchLimits
  readonly loss: DataLoss
  readonly start: Bound
}

export interface StreamSettings extends ReadSettings {
  readonly maxOffsets: number
  readonly minOffsets: number
  readonly maxDelayMs: number
  readonly discoveryMs: number
  readonly groupId: string | undefined
}

export async function streamSettings(options: Options): Promise<StreamSettings> {
  const ending = boundOptions('ending').find((name) => options.string(name) !== undefined)
  if (ending) throw disallowed(options, ending, 'A stream has no end. Use spark.read, or the trigger availableNow.')
  const maxOffsets = options.integer('maxOffsetsPerTrigger', 1) ?? Number.MAX_SAFE_INTEGER
  return {
    ...(await readSettings(options, 'latest')),
    maxOffsets,
    minOffsets: options.integer('minOffsetsPerTrigger', 0, maxOffsets) ?? 0,
    maxDelayMs: options.milliseconds('maxTriggerDelay') ?? 15 * 60_000,
    discoveryMs: options.integer('kafka.metadata.max.age.ms', 10, LONGEST_TIMEOUT_MS) ?? 2000,
    groupId: options.string('kafka.group.id') || undefined,
  }
}

export async function batchSettings(options: Options): Promise<ReadSettings & { readonly end: Bound }> {
  const settings = { ...(await readSettings(options, 'earliest')), end: boundOf(options, 'ending', 'latest') }
  if (touches(settings.start, LATEST)) throw options.invalid('startingOffsets', 'before the latest in a batch query')
  if (touches(settings.end, EARLIEST)) throw options.invalid('endingOffsets', 'after the earliest')
  return settings
}

async function readSettings(options: Options, defaultStart: 'earliest' | 'latest'): Promise<ReadSettings> {
  for (const [name, remedy] of Object.entries(DISALLOWED))
    if (options.string(name) !== undefined) throw disallowed(options, name, remedy)
  return {
    client: await clientSettings(options),
    subscription: subscriptionOf(options),
    isolation: options.choice('kafka.isolation.level', ISOLATION_LEVELS) ?? 'read_uncommitted',
    limits: {
      partitionBytes: options.bytes('kafka.max.partition.fetch.bytes', 1024 * MIB) ?? 4 * MIB,
      totalBytes: options.bytes('kafka.fetch.max.bytes', 1024 * MIB) ?? 32 * MIB,
    },
    loss: new DataLoss(options.boolean('failOnDataLoss') ?? true),
    start: boundOf(options, 'starting', defaultStart),
  }
}

function disallowed(options: Options, name: string, remedy: string): MillraceError {
  return new MillraceError(
    'KAFKA_DISALLOWED_OPTION',
    `Option \`${name}\` cannot be given to ${options.owner}. ${remedy}`,
  )
}
