import { log } from '../../../common/log.js'
import { toWireType } from '../../../connect/data-types.js'
import { emptyPiece, piecesOf, visitBuckets } from '../../../connect/executor/buckets.js'
import { numbered, project, sql, unionOf } from '../../../connect/executor/relations.js'
import { ship } from '../../../connect/executor/ship/ship.js'
import { carried } from '../../../connect/executor/udf.js'
import { cannotRunRemotely } from '../../../connect/failures.js'
import { remotePlan } from '../../../connect/remote-plan.js'
import type { ConnectSession } from '../../../connect/session.js'
import type { WireRelation } from '../../../connect/wire/messages.js'
import { type Node, type NodeOf, nodesBehind, type Output, type OutputContext } from '../../../dstream/graph.js'
import { unpack } from '../../../dstream/packing.js'
import { collect } from '../../../rdd/actions.js'
import { Lineage } from '../../../rdd/lineage.js'
import { pairOf } from '../../../rdd/partitions.js'
import { registeredClasses } from '../../../streaming/keyed/classes.js'
import type { StructType } from '../../../types/data-type.js'
import { DataFrame } from '../../dataframe.js'
import type { SparkContext } from '../../rdd/spark-context.js'
import type { StreamingQuery } from '../../streaming-query.js'
import type { GraphBuilder } from '../graph-builder.js'
import { readResult, type ShippedStep, type StreamsJob } from './job.js'
import { stagesOf } from './stages.js'

const SUBJECT = 'A function of the StreamingContext'

/** Starts a context's streams as one query on the cluster. Only what the outputs are given comes to this process. */
export async function launch(
  { session, defaultParallelism }: SparkContext,
  { outputs, intervalMs }: GraphBuilder,
  checkpointLocation: string | undefined,
): Promise<StreamingQuery> {
  const nodes = nodesBehind(outputs)
  refuseLocalParts(nodes, outputs)
  const { early, buckets } = stagesOf(nodes)
  if (buckets === 1) {
    log.warn(
      'From their first step by key or window on, these streams run in a single task: one of them needs a whole batch, ' +
        'as count and transform do, or groups by a new key.',
    )
  }
  const sources = nodes.filter((node) => node.kind === 'dataFrame')

  async function relationOf(connect: ConnectSession, inputs: readonly WireRelation[]): Promise<WireRelation> {
    const schemas = await Promise.all(inputs.map(async (input) => carried(await connect.schema(input), 'A DStream')))
    const shipped = nodes.map(async (node) => ({
      ...(await shippedStep(node, schemas[sources.indexOf(node as NodeOf<'dataFrame'>)]!)),
      slide: node.slide,
      parents: node.parents.map((parent) => nodes.indexOf(parent)),
      isCached: Boolean(node.isCached),
      isEarly: early.has(node),
    }))
    const job: StreamsJob = {
      nodes: await Promise.all(shipped),
      outputs: outputs.map(({ node, printed }) => ({ node: nodes.indexOf(node), printed })),
      intervalMs,
      buckets,
      parallelism: defaultParallelism,
    }
    const shipment = await ship('streamsTask', job, SUBJECT, registeredClasses())
    let pieces = ticks(nodes, buckets)
    for (const [i, source] of sources.entries()) {
      const { relation, columns } = numbered(inputs[i]!, schemas[i]!.fields.length)
      const split = await piecesOf(connect, shipment, `split${nodes.indexOf(source)}`, columns)
      pieces = unionOf(pieces, project(relation, split))
    }
    return visitBuckets(connect, shipment, pieces, {
      name: 'streams',
      outputMode: 'append',
      timeMode: 'ProcessingTime',
    })
  }

  const plans = sources.map(({ frame }) => frame.plan)
  const plan = remotePlan(plans, async (translator) => {
    const inputs: WireRelation[] = []
    for (const each of plans) inputs.push(await translator.relation(each))
    return relationOf(translator.session, inputs)
  })
  // The outputs that can run remotely need nothing of a query.
  const opened = await Promise.all(outputs.map((output) => output.open({} as OutputContext)))
  const writer = new DataFrame<{ result: Uint8Array }>(session, plan).writeStream
    .trigger({ processingTime: `${intervalMs} milliseconds` })
    .foreachBatch(async (frame, batchId) => {
      const results = (await frame.collect()).map(({ result }) => readResult(result))
      results.sort((a, b) => a.bucket - b.bucket)
      for (const [i, output] of opened.entries()) {
        if (!results[0]?.outputs.has(i)) continue
        const partitions = results.flatMap(({ outputs: given }) => (given.has(i) ? [() => unpack(given.get(i)!)] : []))
        await output.write(new Lineage(() => ({ partitions })), results[0].time, batchId)
      }
    })
  const name = session.conf.get('spark.app.name')
  if (name) writer.queryName(name)
  if (checkpointLocation) writer.option('checkpointLocation', checkpointLocation)
  return writer.start()
}

function refuseLocalParts(nodes: readonly Node[], outputs: readonly Output[]): void {
  for (const node of nodes) {
    if (node.kind === 'queue') throw cannotRunRemotely('queueStream', 'Read from files, a socket or Kafka.')
    if (node.kind === 'dataFrame' && node.mode !== 'append')
      throw cannotRunRemotely(
        `dataFrameStream in ${node.mode} mode`,
        'Take the rows as they come, and use updateStateByKey.',
      )
  }
  const local = outputs.find(({ method }) => method !== 'print' && method !== 'foreachRDD')
  if (local) throw cannotRunRemotely(local.method, 'Write from foreachRDD, or use a DataFrame and writeStream.')
}

/**
 * A source that makes every batch run, and tells buckets its id. The first bucket is always told. The others need it for
 * windows, and in batch 0 for an initial state.
 */
function ticks(nodes: readonly Node[], buckets: number): WireRelation {
  const dataSource = { format: 'rate-micro-batch', options: { rowsPerBatch: '1', numPartitions: '1' } }
  const hasInitial = nodes.some((node) => 'initial' in node && node.initial)
  const tellsAll = nodes.some(({ kind }) => kind === 'window') ? 'true' : `${hasInitial} AND value = 0`
  const told = sql(`explode(sequence(0, if(${tellsAll}, ${buckets - 1}, 0))) AS id`)
  return project(project({ read: { dataSource, isStreaming: true } }, told, sql('value')), ...emptyPiece('id', 'value'))
}

async function shippedStep(node: Node, schema: StructType): Promise<ShippedStep> {
  switch (node.kind) {
    case 'dataFrame':
      return { kind: node.kind, isText: node.isText, schema: toWireType(schema) }
    case 'transform':
      return { kind: node.kind, convert: node.convert }
    case 'updateStateByKey':
    case 'mapWithState': {
      const { id: _, parents: _parents, initial, ...step } = node
      const pairs = initial && (await collect(await initial.resolve()))
      return { ...step, initial: pairs?.map((pair) => pairOf(pair as [unknown, unknown])) }
    }
    default: {
      const { id: _, parents: _parents, ...step } = node
      return step as ShippedStep
    }
  }
}
