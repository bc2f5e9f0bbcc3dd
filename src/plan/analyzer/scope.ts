import { MillraceError } from '../../common/errors.js'
import { suggest } from '../../common/suggest.js'
import type { Attribute } from '../expression.js'
import type { ResolvedPlan } from '../resolved-plan.js'

export interface ScopeColumn {
  readonly name: string
  /** The table or alias that may stand before the name. */
  readonly qualifier?: string
  readonly attribute: Attribute
}

/** The names that an expression can use. */
export interface Scope {
  readonly columns: readonly ScopeColumn[]
  /** Searched when `columns` has no match. */
  readonly fallback?: Scope
}

/** A plan, and the columns of its result. */
export interface Analyzed extends Scope {
  readonly plan: ResolvedPlan
  /** Columns that a select left out. A filter or sort on top of it can still use them. */
  readonly dropped?: Scope
}

export interface Match {
  readonly attribute: Attribute
  /** How many parts of the path name the column. The rest are fields. */
  readonly length: number
}

export const sameName = (a: string | undefined, b: string | undefined) => a?.toLowerCase() === b?.toLowerCase()

export function findColumn(scope: Scope, path: readonly string[]): Match | undefined {
  const qualified = scope.columns.filter((each) => sameName(each.qualifier, path[0]) && sameName(each.name, path[1]))
  const matches = qualified.length > 0 ? qualified : scope.columns.filter((each) => sameName(each.name, path[0]))
  const [first] = matches
  if (!first) return scope.fallback && findColumn(scope.fallback, path)
  if (matches.some(({ attribute }) => attribute.id !== first.attribute.id)) {
    throw new MillraceError(
      'AMBIGUOUS_REFERENCE',
      `\`${path.join('.')}\` could be ${matches.map((each) => `\`${fullName(each)}\``).join(' or ')}. Qualify or rename the columns.`,
    )
  }
  return { attribute: first.attribute, length: qualified.length > 0 ? 2 : 1 }
}

export function visibleColumns(scope: Scope): ScopeColumn[] {
  return [...scope.columns, ...(scope.fallback ? visibleColumns(scope.fallback) : [])]
}

export function unknownColumn(scope: Scope, path: readonly string[]): MillraceError {
  const names = visibleColumns(scope).map((each) => (path.length > 1 ? fullName(each) : each.name))
  return new MillraceError(
    `UNRESOLVED_COLUMN.${names.length > 0 ? 'WITH' : 'WITHOUT'}_SUGGESTION`,
    `Column \`${path.join('.')}\` does not exist. ${suggest(path.join('.'), names)}`,
  )
}

const fullName = ({ qualifier, name }: ScopeColumn) => (qualifier ? `${qualifier}.${name}` : name)
