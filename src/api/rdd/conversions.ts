import { remotePlan } from '../../connect/remote-plan.js'
import { type ColumnBatch, pickColumns } from '../../exec/column-batch.js'
import type { BatchRelation } from '../../exec/operator.js'
import { Lineage, loadEngine } from '../../rdd/lineage.js'
import type { SourceProvider } from '../../streaming/source.js'
import type { DataType } from '../../types/data-type.js'
import { DataFrame } from '../dataframe.js'
import { relationOfData, type SchemaArgument } from '../local-data.js'
import { RDD } from './rdd.js'
import { failureOf } from './rdd-actions.js'
import { SparkContext } from './spark-context.js'

const rdds = new WeakMap<DataFrame, RDD<unknown>>()

/** The same RDD each time, so that `df.rdd.cache()` has an effect on the next `df.rdd`. */
export function rddOf<R>(frame: DataFrame<R>): RDD<R> {
  if (!rdds.has(frame)) rdds.set(frame, new RDD(SparkContext.of(frame.session), rowsOf(frame)))
  return rdds.get(frame) as RDD<R>
}

function rowsOf({ session, plan }: DataFrame): Lineage<unknown> {
  return new Lineage(({ objectsOf }) => {
    async function* rows() {
      const { schema, batches } = await session.run(plan)
      const convert = objectsOf(schema)
      for await (const batch of batches) yield convert(batch)
    }
    return { partitions: [rows] }
  })
}

/** With types given, each scan computes the RDD as it reads. Otherwise it is collected once, to infer them. */
export function dataFrameOf(rdd: RDD<unknown>, given: SchemaArgument | undefined): DataFrame {
  const { session } = rdd.context
  if (session.remote) {
    const relation = async () => ({ kind: 'relation', relation: relationOfData(await rdd.collect(), given) }) as const
    return new DataFrame(
      session,
      remotePlan([], async (translation) => translation.relation(await relation())),
    )
  }
  if (given === undefined || Array.isArray(given)) {
    const format: SourceProvider = { options: [], batch: async () => relationOfData(await rdd.collect(), given) }
    return new DataFrame(session, {
      kind: 'read',
      isStreaming: false,
      format,
      options: [],
      paths: [],
      schema: undefined,
    })
  }
  const relation: BatchRelation = {
    description: 'ExistingRDD',
    schema: relationOfData([], given).schema,
    isStreaming: false,
    async *scan(columns) {
      for await (const batch of columnBatchesOf(rdd.lineage, given as string | DataType))
        yield pickColumns(batch, columns)
    },
  }
  return new DataFrame(session, { kind: 'relation', relation })
}

/** The records as rows of a type, in batches that are the same each time. */
export async function* columnBatchesOf(records: Lineage<unknown>, type: string | DataType): AsyncIterable<ColumnBatch> {
  const { chunksOf, evenChunks } = await loadEngine()
  let firstRow = 1
  try {
    for await (const chunk of evenChunks(chunksOf(await records.resolve()))) {
      const relation = relationOfData(chunk, type, firstRow)
      yield* relation.scan([...relation.schema.fields.keys()])
      firstRow += chunk.length
    }
  } catch (error) {
    throw failureOf('a conversion to rows', error)
  }
}
