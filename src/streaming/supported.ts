import { MillraceError } from '../common/errors.js'
import { inputsOf, isStreaming, nodesOf, type ResolvedPlan } from '../plan/resolved-plan.js'
import type { OutputMode } from './sink.js'

const aggregatesIn = (plan: ResolvedPlan) =>
  nodesOf(plan).filter((node) => node.kind === 'aggregate' && isStreaming(node))

function unsupported(detail: string): MillraceError {
  return new MillraceError('UNSUPPORTED_STREAMING_OPERATION', detail)
}

function wrongMode(detail: string): MillraceError {
  return new MillraceError('STREAMING_OUTPUT_MODE.UNSUPPORTED_OPERATION', detail)
}

/** Refuses the streaming queries that Spark refuses, because they have no incremental answer. */
export function checkSupported(plan: ResolvedPlan, mode: OutputMode): void {
  const aggregates = aggregatesIn(plan)
  if (aggregates.length > 1 && mode !== 'append') {
    throw unsupported(`A stream cannot be aggregated twice in ${mode} mode. Run the second aggregate in foreachBatch.`)
  }
  if (aggregates.length > 0 && mode === 'append') {
    throw wrongMode(
      "An aggregate's rows keep changing, so they cannot be appended. Use outputMode('update') or outputMode('complete').",
    )
  }
  if (aggregates.length === 0 && mode === 'complete') {
    throw wrongMode("Complete mode needs an aggregate. Use outputMode('append').")
  }
  for (const node of nodesOf(plan).filter(isStreaming)) checkNode(node, mode)
}

function checkNode(node: ResolvedPlan, mode: OutputMode): void {
  const seesWholeResult = mode === 'complete' && inputsOf(node).some((input) => aggregatesIn(input).length > 0)
  if (node.kind === 'sort' && !seesWholeResult) {
    throw unsupported(
      'A stream can be sorted only after an aggregate in complete mode. Sort each batch in foreachBatch instead.',
    )
  }
  if (node.kind === 'limit' && mode === 'update') throw unsupported('A limit needs append or complete mode.')
  if (node.kind === 'aggregate' && node.aggregates.some(({ expression }) => expression.distinct)) {
    throw unsupported('DISTINCT aggregates are not supported on a stream. Use size(collect_set(…)).')
  }
}
