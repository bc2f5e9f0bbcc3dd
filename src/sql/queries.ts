import type { Plan, SetOperator } from '../plan/plan.js'
import type { Syntax } from '../plan/syntax.js'
import { readExpression, readSortOrder } from './expressions.js'
import { readTableName, readValues } from './relations.js'
import { asPosition, readSelect } from './select.js'
import type { SqlReader } from './sql-reader.js'

export function readQuery(reader: SqlReader): Plan {
  return reader.nested(() => {
    const { tables } = reader
    if (reader.accept('WITH')) readCommonTables(reader)
    const query = readArrangement(reader, readSetOperations(reader))
    reader.tables = tables
    return query
  })
}

export function readSubquery(reader: SqlReader): Plan {
  return reader.parenthesized(() => readQuery(reader))
}

/** Each table is in scope for those after it, and for the query. */
function readCommonTables(reader: SqlReader): void {
  const defined = new Set<string>()
  reader.list(() => {
    const token = reader.peek()
    const name = reader.name().toLowerCase()
    if (defined.has(name)) throw reader.error(`WITH defines \`${token.text}\` twice.`, 'DUPLICATED_CTE_NAMES', token)
    defined.add(name)
    const names = reader.at('(') && !reader.atSubquery() ? reader.names() : undefined
    reader.accept('AS')
    const child = readSubquery(reader)
    reader.tables = new Map(reader.tables).set(name, names ? { kind: 'nameColumns', child, names } : child)
  })
}

/** INTERSECT binds more tightly than the others. */
function readSetOperations(reader: SqlReader): Plan {
  const intersections = () => readChain(reader, ['INTERSECT'], () => readOperand(reader))
  return readChain(reader, ['UNION', 'EXCEPT', 'MINUS'], intersections)
}

function readChain(reader: SqlReader, keywords: readonly (SetOperator | 'MINUS')[], operand: () => Plan): Plan {
  let plan = operand()
  for (let keyword = reader.choice(...keywords); keyword; keyword = reader.choice(...keywords)) {
    const all = reader.choice('ALL', 'DISTINCT') === 'ALL'
    plan = setOperation(keyword === 'MINUS' ? 'EXCEPT' : keyword, all, plan, operand())
  }
  return plan
}

/** A chain of unions becomes one node, so that its length does not count as depth. */
export function setOperation(operator: SetOperator, all: boolean, left: Plan, right: Plan): Plan {
  const extendsLeft = operator === 'UNION' && left.kind === 'setOperation' && left.operator === operator
  const children = extendsLeft && left.all === all && !left.byName ? [...left.children, right] : [left, right]
  return { kind: 'setOperation', operator, all, children }
}

function readOperand(reader: SqlReader): Plan {
  if (reader.at('(')) return readSubquery(reader)
  if (reader.accept('TABLE')) return readTableName(reader)
  if (reader.at('VALUES')) return readValues(reader)
  if (reader.at('SELECT') || reader.at('FROM')) return readSelect(reader)
  throw reader.unexpected('a query')
}

/** All rows are in one partition, so SORT BY and CLUSTER BY sort them all, and DISTRIBUTE BY does nothing. */
function readArrangement(reader: SqlReader, query: Plan): Plan {
  let child = query
  if (reader.accept('DISTRIBUTE', 'BY')) reader.list(() => readExpression(reader))
  if (['ORDER', 'SORT', 'CLUSTER'].some((word) => reader.accept(word, 'BY'))) {
    const orders = reader.list((): Syntax => {
      const order = readSortOrder(reader)
      return { ...order, child: asPosition(order.child) }
    })
    child = { kind: 'sort', child, orders }
  }
  const count = reader.accept('LIMIT') && !reader.accept('ALL') ? readExpression(reader) : undefined
  if (reader.accept('OFFSET')) child = { kind: 'offset', child, count: readExpression(reader) }
  return count ? { kind: 'limit', child, count } : child
}
