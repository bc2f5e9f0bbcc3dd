import { MillraceError } from '../common/errors.js'
import type { QueryShape } from './checkpoint.js'
import type { Dataflow } from './dataflow.js'

export function shapeOf({ inputs, stateful }: Pick<Dataflow, 'inputs' | 'stateful'>): QueryShape {
  return { sources: inputs.map((input) => input.identity), operators: stateful.map((operator) => operator.shape) }
}

/** Refuses a query that would misread what another one saved. */
export function checkShape(saved: QueryShape, current: QueryShape): void {
  const names = ({ operators }: QueryShape) => operators.map(({ name }) => name).join(', ')
  compare('STREAMING_SOURCES_CHANGED', 'sources', saved.sources.join(', '), current.sources.join(', '))
  compare('STREAMING_STATEFUL_OPERATOR_NOT_MATCH_IN_STATE_METADATA', 'stateful operators', names(saved), names(current))
  for (const [i, { traits }] of saved.operators.entries()) {
    const now = current.operators[i]!.traits
    for (const trait of Object.keys({ ...traits, ...now })) {
      const condition = `STATE_STORE_${trait === 'keys' ? 'KEY' : 'VALUE'}_SCHEMA_NOT_COMPATIBLE`
      compare(condition, trait, traits[trait] ?? '', now[trait] ?? '')
    }
  }
}

function compare(condition: string, what: string, saved: string, current: string): void {
  if (saved === current) return
  throw new MillraceError(
    condition,
    `The checkpoint was written by a query with the ${what} (${saved}), but this query has (${current}). ` +
      'Undo that change, or start afresh with another checkpointLocation. The checkpoint is unchanged.',
  )
}
