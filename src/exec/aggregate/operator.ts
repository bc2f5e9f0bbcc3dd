import type { NodeOf } from '../../plan/resolved-plan.js'
import { sessionKeyOf } from '../../plan/time-columns.js'
import type { CompileNode } from '../compiler.js'
import { Groups } from './groups.js'
import { aggregateSessions } from './sessions.js'

/** An aggregate over bounded data. The generated loop is tied to its hash table, so each run compiles its own. */
export const compileAggregate: CompileNode<NodeOf<'aggregate'>> = (node, columns, compiler) =>
  async function* (run) {
    const session = sessionKeyOf(node)
    if (session >= 0) return yield* aggregateSessions(node, session, columns, compiler, run)
    const groups = new Groups(node)
    groups.ensureGlobalGroup()
    await groups.feeder(node.child, compiler)(run)
    yield* groups.results(groups.all(), columns)
  }
