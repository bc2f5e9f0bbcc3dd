import { type Clock, systemClock } from '../common/clock.js'
import { MillraceError } from '../common/errors.js'
import { type ColumnBatch, collectRows } from '../exec/column-batch.js'
import { runBatchQuery } from '../exec/compiler.js'
import type { FunctionDefinition } from '../functions/definition.js'
import { analyze, type Query } from '../plan/analyzer/analyze.js'
import { explainQuery } from '../plan/explain.js'
import type { Plan, ReadPlan } from '../plan/plan.js'
import type { Relation } from '../plan/relation.js'
import { parseColumnName } from '../sql/column-name.js'
import type { StructType } from '../types/data-type.js'
import type { Tuple } from '../types/value.js'
import { Cache } from './cache.js'
import { RuntimeConfig } from './conf.js'
import { loadRelation } from './load-relation.js'
import { StreamingQueryManager } from './query-manager.js'
import type { SparkSession } from './session.js'
import { Views } from './views.js'

/** What a session's DataFrames share. */
export class SessionState {
  readonly conf = new RuntimeConfig()
  readonly streams = new StreamingQueryManager()
  readonly views = new Views()
  readonly cache = new Cache((query) => runBatchQuery(query, this.clock.now()))
  /** By lower-case name. */
  readonly functions = new Map<string, FunctionDefinition>()
  clock: Clock = systemClock
  isStopped = false
  readonly #relations = new WeakMap<ReadPlan, Relation | Promise<Relation>>()
  readonly #rows = new WeakMap<Plan, Tuple[] | Promise<Tuple[]>>()

  constructor(readonly owner: SparkSession) {}

  view(name: string): Plan {
    return this.views.table(this.views.has(name) ? [name] : parseColumnName(name).path)
  }

  async analyze(plan: Plan): Promise<Query> {
    this.checkRunning()
    const settings = this.conf.settings()
    return analyze(plan, {
      settings,
      functions: this.functions,
      view: (path) => this.views.table(path),
      cached: (node, query) => this.cache.relationFor(node, query),
      rowsFor: (node, query) => loadOnce(this.#rows, node, async () => collectRows((await this.run(query)).batches)),
      load: (read) => loadOnce(this.#relations, read, () => loadRelation(read, settings)),
    })
  }

  /** Runs a plan over bounded data. */
  async run(plan: Plan): Promise<{ schema: StructType; batches: AsyncIterable<ColumnBatch> }> {
    const query = await this.analyze(plan)
    return { schema: query.schema, batches: runBatchQuery(query, this.clock.now()) }
  }

  async explain(plan: Plan, extended: boolean): Promise<string> {
    return explainQuery(await this.analyze(plan), extended)
  }

  checkRunning(): void {
    if (this.isStopped)
      throw new MillraceError(
        'NO_ACTIVE_SESSION',
        'The session was stopped. Get a new one from SparkSession.builder().',
      )
  }
}

/** Gives the promise until it is fulfilled, and then its value. After a failure it loads again. */
function loadOnce<Key extends object, T>(
  known: WeakMap<Key, T | Promise<T>>,
  key: Key,
  load: () => Promise<T>,
): T | Promise<T> {
  const held = known.get(key)
  if (held) return held
  const loading = load()
  known.set(key, loading)
  loading.then(
    (value) => known.set(key, value),
    () => known.delete(key),
  )
  return loading
}
