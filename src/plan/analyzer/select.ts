import { MillraceError } from '../../common/errors.js'
import { BOOLEAN } from '../../types/data-type.js'
import { define, type Expression } from '../expression.js'
import { childrenOf, substitute } from '../expression-tree.js'
import type { SelectClauses } from '../plan.js'
import type { Syntax } from '../syntax.js'
import type { Analysis } from './analysis.js'
import { castTo } from './calls.js'
import { forbid } from './forbid.js'
import { aggregateIn, Grouping } from './grouping.js'
import { generatedAttributes, type Item, project } from './project.js'
import { nameOf, resolve } from './resolve.js'
import { type Analyzed, isBareAll, type Scope, type ScopeColumn } from './scope.js'
import { expandStar } from './star.js'
import { asSelected } from './subqueries.js'

/** Analyzes a select list, which aggregates if there are groupings or it calls an aggregate function. */
export function analyzeSelect(input: Analyzed, clauses: SelectClauses, analysis: Analysis): Analyzed {
  const scope: Scope = { columns: input.columns, tables: input.tables, fallback: input.fallback }
  const list = new SelectList(clauses.items, scope, analysis)
  if (clauses.groupings || clauses.having || list.items.some(({ expression }) => aggregateIn(expression))) {
    return aggregated(input, list, clauses, analysis)
  }
  const dropped = { ...scope, fallback: input.dropped }
  return { ...project(input, list.items), dropped, grouped: input.grouped }
}

/** The resolved items. Each may refer to the aliases before it, if the input has no column of that name. */
class SelectList {
  readonly items: Item[] = []
  readonly aliases: ScopeColumn[] = []
  readonly #aliased = new Map<number, Expression>()

  constructor(
    list: readonly Syntax[],
    readonly scope: Scope,
    analysis: Analysis,
  ) {
    for (const syntax of list) {
      const items = resolveItems(syntax, this.scopeWithAliases, analysis)
      this.items.push(...items.map((item) => (syntax.kind === 'alias' ? this.#declare(item) : item)))
    }
  }

  get scopeWithAliases(): Scope {
    return { ...this.scope, fallback: { columns: this.aliases, fallback: this.scope.fallback } }
  }

  /** The expression with each alias replaced by what it names. */
  inline(expression: Expression): Expression {
    return substitute(expression, this.#aliased)
  }

  #declare(item: Item): Item {
    const { expression, names } = item
    const attributes =
      expression.kind === 'generator'
        ? generatedAttributes(expression, names)
        : [expression.kind === 'attribute' ? expression : define(expression, names[0]).attribute]
    this.aliases.push(...attributes.map((attribute, i) => ({ name: names[i]!, attribute, isLateral: true })))
    if (expression.kind === 'attribute') return item
    if (expression.kind !== 'generator') this.#aliased.set(attributes[0]!.id, this.inline(expression))
    return { ...item, attributes }
  }
}

function aggregated(input: Analyzed, list: SelectList, clauses: SelectClauses, analysis: Analysis): Analyzed {
  const items = list.items.map(({ attributes, ...item }) => ({ ...item, expression: list.inline(item.expression) }))
  if (clauses.items.some(({ kind }) => kind === 'star') && clauses.groupings?.some(({ kind }) => kind === 'position')) {
    throw new MillraceError(
      'STAR_GROUP_BY_POS',
      'GROUP BY cannot use positions when the select list has a star. Name the columns.',
    )
  }
  const keysOf = (set: readonly Syntax[]) =>
    set
      .flatMap((syntax) => resolveKeys(syntax, items, list, analysis))
      .map((key) => forbid(key, 'a grouping key', ['generator', 'window']))
  const sets = clauses.sets?.map(keysOf)
  // A lone empty set is no grouping at all, and so gives a row even for no input.
  const isGlobal = sets?.length === 1 && clauses.groupings?.length === 0
  const grouping = new Grouping(keysOf(clauses.groupings ?? []), isGlobal ? undefined : sets)
  const results = items.map((item) => ({ ...item, expression: grouping.rewrite(item.expression) }))
  let plan = grouping.over(input.plan)
  if (clauses.having) {
    const keyColumns = input.columns.filter(({ attribute }) => grouping.isKey(attribute))
    const scope = {
      columns: keyColumns,
      fallback: { columns: list.aliases, fallback: list.scope },
      rows: list.scopeWithAliases,
    }
    const test = forbid(
      list.inline(resolve(clauses.having, scope, analysis)),
      'HAVING',
      ['generator', 'window'],
      'WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE',
    )
    plan = {
      kind: 'filter',
      child: plan,
      condition: castTo(grouping.rewriteAbove(test, []), BOOLEAN, analysis.settings),
    }
  }
  return { ...project({ plan, columns: [] }, results), grouped: { grouping, rows: list.scope } }
}

function resolveKeys(syntax: Syntax, items: readonly Item[], list: SelectList, analysis: Analysis): Expression[] {
  if (isBareAll(syntax, list.scope)) {
    const expressions = items.map(({ expression }) => expression)
    const keys = expressions.filter((each) => !aggregateIn(each))
    const isUngrouped = (part: Expression): boolean =>
      part.kind === 'attribute' ||
      (part.kind !== 'aggregate' && part.kind !== 'lambda' && childrenOf(part).some(isUngrouped))
    if (keys.length > 0 || !expressions.some(isUngrouped)) return keys
    throw new MillraceError(
      'UNRESOLVED_ALL_IN_GROUP_BY',
      'GROUP BY ALL finds no column without an aggregate to group by. Name the keys.',
    )
  }
  if (syntax.kind !== 'position') {
    return resolveItems(syntax, list.scopeWithAliases, analysis).map(({ expression }) => list.inline(expression))
  }
  const key = items[syntax.position - 1]?.expression
  if (!key) {
    throw new MillraceError(
      'GROUP_BY_POS_OUT_OF_RANGE',
      `GROUP BY ${syntax.position} is outside the select list, which has ${items.length} columns.`,
    )
  }
  if (aggregateIn(key)) {
    throw new MillraceError(
      'GROUP_BY_POS_AGGREGATE',
      `GROUP BY ${syntax.position} means the aggregate \`${key.text}\`.`,
    )
  }
  return [key]
}

export function resolveItems(syntax: Syntax, scope: Scope, analysis: Analysis): Item[] {
  if (syntax.kind === 'star') return expandStar(syntax, scope, analysis)
  const expression = asSelected(resolve(syntax, scope, analysis), analysis)
  if (syntax.kind === 'alias') return [{ expression, names: syntax.names }]
  if (expression.kind === 'generator') return [{ expression, names: [] }]
  const source =
    expression.kind === 'attribute' && scope.columns.find(({ attribute }) => attribute.id === expression.id)
  return [
    {
      expression,
      names: [nameOf(syntax) ?? castColumnName(syntax, expression) ?? expression.text],
      qualifier: source ? source.qualifier : undefined,
    },
  ]
}

/** A cast of a whole column, or of something with an alias, keeps that name. */
function castColumnName(syntax: Syntax, cast: Expression): string | undefined {
  if (syntax.kind !== 'cast') return undefined
  return syntax.child.kind === 'alias' || childrenOf(cast)[0]?.kind === 'attribute' ? nameOf(syntax.child) : undefined
}
