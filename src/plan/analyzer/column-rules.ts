import { MillraceError } from '../../common/errors.js'
import type { Rules } from './analyze.js'
import { forbid } from './forbid.js'
import { project } from './project.js'
import { resolve } from './resolve.js'
import { sameName } from './scope.js'

/** The steps that add, remove and rename columns. Most change only the names in scope. */
export const COLUMN_RULES: Rules<'withColumn' | 'drop' | 'rename' | 'nameColumns' | 'alias'> = {
  withColumn({ child, name, value }, analysis) {
    const input = analysis.analyze(child)
    const expression = forbid(resolve(value, input, analysis), 'withColumn', ['aggregate'])
    const { plan, columns: added } = project(input, [{ expression, names: [name] }])
    const replaces = input.columns.some((column) => sameName(column.name, name))
    const kept = input.columns.flatMap((column) => (sameName(column.name, name) ? added : [column]))
    return { plan, columns: replaces ? kept : [...kept, ...added], dropped: input.dropped }
  },

  drop({ child, names }, analysis) {
    const input = analysis.analyze(child)
    const columns = input.columns.filter((column) => !names.some((name) => sameName(name, column.name)))
    return { plan: input.plan, columns, dropped: { columns: input.columns, fallback: input.dropped } }
  },

  rename({ child, from, to }, analysis) {
    const input = analysis.analyze(child)
    const columns = input.columns.map((column) =>
      sameName(column.name, from) ? { name: to, attribute: column.attribute } : column,
    )
    return { plan: input.plan, columns, dropped: { columns: input.columns, fallback: input.dropped } }
  },

  nameColumns({ child, names }, analysis) {
    const { plan, columns } = analysis.analyze(child)
    if (names.length !== columns.length) {
      throw new MillraceError(
        'ASSIGNMENT_ARITY_MISMATCH',
        `${names.length} names were given for the ${columns.length} columns ${columns.map(({ name }) => `\`${name}\``).join(', ')}.`,
      )
    }
    return { plan, columns: columns.map(({ attribute }, i) => ({ name: names[i]!, attribute })) }
  },

  alias({ child, name }, analysis) {
    const { plan, columns } = analysis.analyze(child)
    return { plan, columns: columns.map((column) => ({ ...column, qualifier: name })) }
  },
}
