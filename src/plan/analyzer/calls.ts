import { bindCast } from '../../functions/cast/cast.js'
import type { Argument, ScalarBinding, Settings } from '../../functions/definition.js'
import type { DataType } from '../../types/data-type.js'
import { sameType } from '../../types/type-traits.js'
import type { Value } from '../../types/value.js'
import { textOf } from '../../types/value-text.js'
import type { Call, Expression, Literal } from '../expression.js'

export function constantOf(value: Value, type: DataType, { timeZone }: Settings): Literal {
  const shown = textOf(type, { timeZone, forDisplay: true })(value)
  const isTyped = value !== null && (type.kind === 'date' || type.kind === 'timestamp')
  const text = isTyped ? `${type.kind.toUpperCase()} '${shown}'` : shown
  return { kind: 'literal', value, type, nullable: value === null, written: true, text }
}

export function argumentOf(expression: Expression, name?: string): Argument {
  const { type, nullable } = expression
  return { type, nullable, name, constant: expression.kind === 'literal' ? expression : undefined }
}

/** An implicit cast, which does not show in the expression's text. */
export function castTo(expression: Expression, type: DataType, settings: Settings): Expression {
  if (sameType(expression.type, type)) return expression
  return scalarCall('CAST', bindCast(argumentOf(expression), type, settings), [expression], expression.text)
}

/** A call, or its result if that is known already. */
export function scalarCall(
  callee: Call['callee'],
  binding: ScalarBinding,
  args: readonly Expression[],
  text: string,
): Expression {
  const nullable = binding.nullable ?? args.some((arg) => arg.nullable)
  const call: Call = { kind: 'call', callee, binding, args, type: binding.type, nullable, text }
  const varies = binding.nondeterministic || binding.readsBatchTime || binding.opaque
  if (varies || !args.every((arg) => arg.kind === 'literal')) return call
  try {
    const value = evaluateConstants(
      binding,
      args.map((arg) => arg.value),
    )
    return { kind: 'literal', value, type: call.type, nullable, written: false, text }
  } catch {
    // The call may sit in a branch that no row takes. If one does, it fails then.
    return call
  }
}

function evaluateConstants({ evaluate, lazy, acceptsNull }: ScalarBinding, values: readonly Value[]): Value {
  if (!lazy && !acceptsNull && values.includes(null)) return null
  return evaluate(...((lazy ? values.map((value) => () => value) : values) as never[])) as Value
}
