import type { Problem } from '../../functions/records/malformed.js'
import { type Records, recordText } from '../lines.js'

/** The likely cause of a malformed JSON record, and the option that mends it. */
export function diagnoseJson(records: Records, index: number, problem: Problem): string | undefined {
  if (problem.kind !== 'syntax' || records.lines[index] !== 1) return undefined
  return /^\s*[[{]/.test(recordText(records, index)) && problem.reason.startsWith('it ends')
    ? "If one value spans the file's lines, set .option('multiLine', true)."
    : undefined
}
