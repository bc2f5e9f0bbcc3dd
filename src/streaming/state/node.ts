import type { Compiler } from '../../exec/compiler.js'
import type { Operator } from '../../exec/operator.js'
import type { Attribute } from '../../plan/expression.js'
import type { OperatorWatermark } from '../event-time/operator-watermark.js'
import type { OutputMode } from '../sink.js'
import type { StatefulOperator } from './operator.js'

/** A stateful operator that stands for a plan node. */
export interface StatefulNode extends StatefulOperator {
  /** Called once, before anything reads `shape`. */
  compile(columns: readonly Attribute[], compiler: Compiler): Operator
  /** Asks for a batch, with or without data, whenever its watermark advances. */
  readonly followsWatermark?: boolean
  /** How many milliseconds its rows may lie behind its own watermark. With Infinity it passes no watermark on. */
  readonly watermarkLag?: number
  /** Set if nothing bounds its state: what grows, and what would stop that. */
  readonly unboundedState?: string | undefined
  /** The processing time from which it needs a batch even without new input. */
  dueAt?(): number | undefined
}

export interface NodeContext {
  readonly mode: OutputMode
  readonly watermark: OperatorWatermark
}
