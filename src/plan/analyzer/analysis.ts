import { MillraceError } from '../../common/errors.js'
import type { FunctionDefinition, Settings } from '../../functions/definition.js'
import type { Plan, ReadPlan } from '../plan.js'
import type { Relation } from '../relation.js'
import type { Analyzed } from './scope.js'

/** How deep a plan and its expressions may nest in all. It keeps every recursive pass within the stack. */
export const MAX_DEPTH = 1000

/** What the analyzer needs of a session. */
export interface Environment {
  readonly settings: Settings
  /** The registered UDFs, by lower-case name. */
  readonly functions: ReadonlyMap<string, FunctionDefinition>
  view(name: string): Plan
  /** Gives the same relation for the same node: at once when it is known, and a promise until then. */
  load(read: ReadPlan): Relation | Promise<Relation>
}

/** The state of one pass over a plan. */
export class Analysis {
  /** Each node's results, for references made by `df.col`. A node that is used twice has two. */
  readonly frames = new Map<Plan, Analyzed[]>()
  #depth = 0

  constructor(
    readonly environment: Environment,
    private readonly analyzeNode: (plan: Plan, analysis: Analysis) => Analyzed,
  ) {}

  get settings(): Settings {
    return this.environment.settings
  }

  analyze(plan: Plan): Analyzed {
    const result = this.nested(() => this.analyzeNode(plan, this))
    this.frames.set(plan, [...(this.frames.get(plan) ?? []), result])
    return result
  }

  nested<T>(step: () => T): T {
    if (this.#depth >= MAX_DEPTH) {
      throw new MillraceError(
        'NESTING_TOO_DEEP',
        `The query nests more than ${MAX_DEPTH} steps deep. Combine steps, or split the query.`,
      )
    }
    this.#depth++
    try {
      return step()
    } finally {
      this.#depth--
    }
  }
}
