import { type Clock, systemClock } from '../common/clock.js'
import { MillraceError } from '../common/errors.js'
import { suggest } from '../common/suggest.js'
import type { ColumnBatch } from '../exec/column-batch.js'
import { runBatchQuery } from '../exec/compiler.js'
import type { FunctionDefinition, Settings } from '../functions/definition.js'
import { analyze, type Query } from '../plan/analyzer/analyze.js'
import type { Plan, ReadPlan } from '../plan/plan.js'
import type { Relation } from '../plan/relation.js'
import type { StructType } from '../types/data-type.js'
import { RuntimeConfig } from './conf.js'
import { loadRelation } from './load-relation.js'
import { StreamingQueryManager } from './query-manager.js'

/** What a session's DataFrames share. */
export class SessionState {
  readonly conf = new RuntimeConfig()
  readonly streams = new StreamingQueryManager()
  /** By lower-case name. */
  readonly views = new Map<string, Plan>()
  readonly functions = new Map<string, FunctionDefinition>()
  clock: Clock = systemClock
  isStopped = false
  readonly #relations = new WeakMap<ReadPlan, Relation | Promise<Relation>>()

  view(name: string): Plan {
    const plan = this.views.get(name.toLowerCase())
    if (plan) return { kind: 'alias', child: plan, name }
    throw new MillraceError(
      'TABLE_OR_VIEW_NOT_FOUND',
      `There is no view \`${name}\`. ${suggest(name, this.views.keys())}`,
    )
  }

  async analyze(plan: Plan): Promise<Query> {
    this.checkRunning()
    const settings = this.conf.settings()
    return analyze(plan, {
      settings,
      functions: this.functions,
      view: (name) => this.view(name),
      load: (read) => this.#load(read, settings),
    })
  }

  /** Runs a plan over bounded data. */
  async run(plan: Plan): Promise<{ schema: StructType; batches: AsyncIterable<ColumnBatch> }> {
    const query = await this.analyze(plan)
    return { schema: query.schema, batches: runBatchQuery(query, this.clock.now()) }
  }

  checkRunning(): void {
    if (this.isStopped)
      throw new MillraceError(
        'NO_ACTIVE_SESSION',
        'The session was stopped. Get a new one from SparkSession.builder().',
      )
  }

  #load(read: ReadPlan, settings: Settings): Relation | Promise<Relation> {
    const known = this.#relations.get(read)
    if (known) return known
    const loading = loadRelation(read, settings)
    this.#relations.set(read, loading)
    loading.then(
      (relation) => this.#relations.set(read, relation),
      () => this.#relations.delete(read),
    )
    return loading
  }
}
