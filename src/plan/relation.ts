import type { StructType } from '../types/data-type.js'

/** A leaf of a plan. The executor and the micro-batch loop each extend it with how it is read. */
export interface Relation {
  /** For plans, progress and errors. It never holds a secret. */
  readonly description: string
  readonly schema: StructType
  readonly isStreaming: boolean
}
