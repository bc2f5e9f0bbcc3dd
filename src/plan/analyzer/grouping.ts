import { MillraceError } from '../../common/errors.js'
import { type AggregateCall, type Attribute, type Definition, define, type Expression } from '../expression.js'
import { childrenOf, findIn, mapChildren, positionOf, sameExpression } from '../expression-tree.js'
import type { ResolvedPlan } from '../resolved-plan.js'

const aggregateIn = (expression: Expression) => findIn(expression, ({ kind }) => kind === 'aggregate')

/** Splits expressions into an aggregate node and what is computed from its results. */
export class Grouping {
  readonly #keys: Definition[] = []
  readonly #aggregates: Definition<AggregateCall>[] = []

  constructor(keys: readonly Expression[]) {
    for (const key of keys) {
      if (aggregateIn(key))
        throw new MillraceError('GROUP_BY_AGGREGATE', `Rows cannot be grouped by the aggregate \`${key.text}\`.`)
      shared(this.#keys, key)
    }
  }

  /** The same expression over the aggregate's columns. */
  rewrite(expression: Expression, lambdaParameters: readonly Attribute[] = []): Expression {
    const key = this.#keys.find((each) => sameExpression(each.expression, expression))
    if (key) return key.attribute
    if (expression.kind === 'aggregate') {
      if (childrenOf(expression).some(aggregateIn)) {
        throw new MillraceError(
          'NESTED_AGGREGATE_FUNCTION',
          `\`${expression.text}\` aggregates an aggregate. Do that in two steps.`,
        )
      }
      return shared(this.#aggregates, expression)
    }
    if (expression.kind === 'attribute' && positionOf(expression, lambdaParameters) < 0) {
      throw new MillraceError(
        this.#keys.length > 0 ? 'MISSING_AGGREGATION' : 'MISSING_GROUP_BY',
        `\`${expression.text}\` differs within a group. Group by it, or aggregate it, as with first(${expression.text}).`,
      )
    }
    const bound = expression.kind === 'lambda' ? [...lambdaParameters, ...expression.parameters] : lambdaParameters
    return mapChildren(expression, (child) => this.rewrite(child, bound))
  }

  /** The node that computes everything rewritten so far. */
  over(child: ResolvedPlan): ResolvedPlan {
    return { kind: 'aggregate', child, keys: this.#keys, aggregates: this.#aggregates }
  }
}

function shared<Defining extends Expression>(definitions: Definition<Defining>[], expression: Defining): Attribute {
  const known = definitions.find((each) => sameExpression(each.expression, expression))
  if (!known) definitions.push(define(expression))
  return (known ?? definitions.at(-1)!).attribute
}
