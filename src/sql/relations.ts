import type { JoinType, Plan } from '../plan/plan.js'
import type { Syntax } from '../plan/syntax.js'
import { readExpression } from './expressions.js'
import { readSubquery } from './queries.js'
import type { SqlReader } from './sql-reader.js'

/** The words before JOIN, with longer spellings first. */
const JOIN_TYPES = Object.entries<JoinType>({
  'LEFT SEMI': 'semi',
  'LEFT ANTI': 'anti',
  'LEFT OUTER': 'left',
  'RIGHT OUTER': 'right',
  'FULL OUTER': 'full',
  LEFT: 'left',
  RIGHT: 'right',
  FULL: 'full',
  SEMI: 'semi',
  ANTI: 'anti',
  INNER: 'inner',
  CROSS: 'inner',
})
const AFTER_TABLE = /^(?:LEFT|RIGHT|FULL|SEMI|ANTI|INNER|CROSS|NATURAL|JOIN|ON|USING|PIVOT|UNPIVOT|TABLESAMPLE|SELECT)$/

export function readFrom(reader: SqlReader): Plan {
  let plan = readJoins(reader, readTable(reader))
  while (reader.accept(','))
    plan = readJoins(reader, { kind: 'join', type: 'inner', left: plan, right: readTable(reader) })
  return plan
}

function readJoins(reader: SqlReader, first: Plan): Plan {
  for (let left = first; ; ) {
    const natural = reader.accept('NATURAL')
    const type = JOIN_TYPES.find(([words]) => reader.accept(...words.split(' ')))?.[1]
    if (!natural && !type && !reader.at('JOIN')) return left
    reader.expect('JOIN')
    const join = { kind: 'join', type: type ?? 'inner', left, right: readTable(reader) } as const
    if (natural) left = { ...join, using: 'natural' }
    else if (reader.accept('USING')) left = { ...join, using: reader.names() }
    else left = reader.accept('ON') ? { ...join, condition: readExpression(reader) } : join
  }
}

function readTable(reader: SqlReader): Plan {
  if (reader.at('VALUES')) return readValues(reader)
  if (reader.atSubquery()) return readAlias(reader, { kind: 'alias', child: readSubquery(reader), name: undefined })
  if (reader.at('('))
    return readAlias(
      reader,
      reader.nested(() => reader.parenthesized(() => readFrom(reader))),
    )
  return readAlias(reader, readTableName(reader))
}

export function readTableName(reader: SqlReader): Plan {
  const name = reader.path().join('.')
  const child = reader.tables.get(name.toLowerCase())
  return child ? { kind: 'alias', child, name } : reader.context.view(name)
}

export function readValues(reader: SqlReader): Plan {
  reader.expect('VALUES')
  const rows = reader.list((): readonly Syntax[] => {
    const row = readExpression(reader)
    return row.kind === 'call' && row.name === 'struct' ? row.args : [row]
  })
  return readAlias(reader, { kind: 'values', rows })
}

function readAlias(reader: SqlReader, table: Plan): Plan {
  const isAliased =
    reader.accept('AS') || (reader.atName() && !reader.atClause() && !AFTER_TABLE.test(reader.keyword()))
  if (!isAliased) return table
  const name = reader.name()
  return {
    kind: 'alias',
    name,
    child: reader.at('(') ? { kind: 'nameColumns', child: table, names: reader.names() } : table,
  }
}
