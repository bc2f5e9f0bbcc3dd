import { types } from 'node:util'
import { serialize } from 'node:v8'
import { Unsavable } from './unsavable.js'

const CLONEABLE = [ArrayBuffer.isView, types.isArrayBuffer, types.isRegExp, types.isBoxedPrimitive, types.isNativeError]
const names = new WeakMap<object, string>([[Buffer.prototype, 'Buffer']])

export const isNative = (type: unknown) =>
  typeof type === 'function' && Function.prototype.toString.call(type).endsWith('{ [native code] }')

/** The built-in with this prototype. It goes by name, because test runners hand programs objects of other realms. */
export function builtInName(prototype: object): string {
  const known = names.get(prototype)
  if (known) return known
  const type = Object.hasOwn(prototype, 'constructor') ? prototype.constructor : undefined
  const name = type?.name
  if (name && isNative(type)) {
    names.set(prototype, name)
    return name
  }
  throw new Unsavable(
    `an instance of ${name ? `the unregistered class ${name}` : 'an unregistered class'}`,
    `Call registerStateClass(${name || '…'}) before the query starts, or keep plain data.`,
  )
}

/** The bytes of a rarer built-in. */
export function cloned(object: object, name: string): Buffer {
  try {
    if (CLONEABLE.some((check) => check(object))) return serialize(object)
  } catch {
    // Refused below, like any other built-in that cannot be cloned.
  }
  throw new Unsavable(`a ${name} that cannot be cloned`, 'Keep the data that it stands for instead.')
}
