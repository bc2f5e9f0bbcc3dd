import type { MapValue, Value } from './value.js'

/** V8 keeps a substring of this length or more as a pointer into its parent. */
const SLICED_STRING_LENGTH = 13

/** A copy that keeps no input buffer or longer string alive, for values that enter state. */
export function detach<T extends Value>(value: T): T
export function detach(value: Value): Value {
  if (typeof value === 'string') return value.length < SLICED_STRING_LENGTH ? value : structuredClone(value)
  if (value === null || typeof value !== 'object') return value
  if (value instanceof Uint8Array) return new Uint8Array(value)
  if (Array.isArray(value)) return value.map(detach)
  return { keys: detach((value as MapValue).keys), values: detach((value as MapValue).values) }
}
