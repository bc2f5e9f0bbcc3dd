import { MillraceError } from '../../common/errors.js'
import { type Definition, define, type Expression, type GeneratorCall, newAttribute } from '../expression.js'
import { childrenOf, findIn } from '../expression-tree.js'
import type { Syntax } from '../syntax.js'
import type { Analysis } from './analysis.js'
import { Grouping } from './grouping.js'
import { expandStar, nameOf, resolve } from './resolve.js'
import type { Analyzed, ScopeColumn } from './scope.js'

/** One entry of a select list. A generator without an alias has no names. */
export interface Item {
  readonly expression: Expression
  readonly names: readonly string[]
  readonly qualifier?: string
}

const isAggregate = ({ kind }: Expression) => kind === 'aggregate'

/** Analyzes a select list, which aggregates if there are groupings or it calls an aggregate function. */
export function analyzeSelect(
  input: Analyzed,
  list: readonly Syntax[],
  groupings: readonly Syntax[] | undefined,
  analysis: Analysis,
): Analyzed {
  const items = list.flatMap((syntax) => resolveItems(syntax, input, analysis))
  if (!groupings && !items.some(({ expression }) => findIn(expression, isAggregate))) {
    return { ...project(input, items), dropped: { columns: input.columns, fallback: input.dropped } }
  }
  const keys = (groupings ?? []).flatMap((syntax) => resolveItems(syntax, input, analysis))
  const grouping = new Grouping(keys.map(({ expression }) => forbid(expression, ['generator'], 'a grouping key')))
  const results = items.map((item) => ({ ...item, expression: grouping.rewrite(item.expression) }))
  return project({ plan: grouping.over(input.plan), columns: [] }, results)
}

function resolveItems(syntax: Syntax, input: Analyzed, analysis: Analysis): Item[] {
  if (syntax.kind === 'star') return expandStar(syntax, input, analysis)
  const expression = resolve(syntax, input, analysis)
  if (syntax.kind === 'alias') return [{ expression, names: syntax.names }]
  if (expression.kind === 'generator') return [{ expression, names: [] }]
  const source =
    expression.kind === 'attribute' && input.columns.find(({ attribute }) => attribute.id === expression.id)
  return [{ expression, names: [nameOf(syntax) ?? expression.text], qualifier: source ? source.qualifier : undefined }]
}

/** Computes the items on top of the input, and makes them its columns. */
export function project(input: Analyzed, items: readonly Item[]): Analyzed {
  let { plan } = input
  const definitions: Definition[] = []
  const columns = items.flatMap(({ expression, names, qualifier }): ScopeColumn[] => {
    for (const child of childrenOf(expression)) forbid(child, ['generator'], 'another expression')
    if (expression.kind === 'generator') {
      const attributes = generatedAttributes(expression, names)
      plan = { kind: 'generate', child: plan, call: expression, attributes }
      return attributes.map((attribute) => ({ name: attribute.text, attribute }))
    }
    const [name, ...extra] = names as [string, ...string[]]
    if (extra.length > 0) {
      throw new MillraceError(
        'MULTI_ALIAS_WITHOUT_GENERATOR',
        `\`${expression.text}\` is one column, so it takes one name.`,
      )
    }
    if (expression.kind === 'attribute') return [{ name, qualifier, attribute: expression }]
    definitions.push(define(expression, name))
    return [{ name, attribute: definitions.at(-1)!.attribute }]
  })
  return { plan: definitions.length > 0 ? { kind: 'project', child: plan, definitions } : plan, columns }
}

function generatedAttributes({ binding, text }: GeneratorCall, names: readonly string[]) {
  const { columns, outer = false } = binding
  if (names.length > 0 && names.length !== columns.length) {
    throw new MillraceError(
      'UDTF_ALIAS_NUMBER_MISMATCH',
      `\`${text}\` gives ${columns.length} columns, but has ${names.length} names.`,
    )
  }
  return columns.map((field, i) => newAttribute(names[i] ?? field.name, field.dataType, field.nullable || outer))
}

/** Refuses calls that have no meaning in `place`. */
export function forbid(
  expression: Expression,
  kinds: readonly ('aggregate' | 'generator')[],
  place: string,
): Expression {
  const found = findIn(expression, ({ kind }) => (kinds as readonly string[]).includes(kind))
  if (!found) return expression
  throw new MillraceError(
    found.kind === 'generator' ? 'UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS' : 'UNSUPPORTED_EXPR_FOR_OPERATOR',
    `\`${found.text}\` cannot stand in ${place}. Give it a column of its own first, with ${
      found.kind === 'generator' ? 'select' : 'agg'
    }.`,
  )
}
