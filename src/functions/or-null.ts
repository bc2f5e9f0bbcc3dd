import { MillraceError } from '../common/errors.js'
import type { ScalarBinding } from './definition.js'

/** The `try_` form of a function: NULL where it would fail on a value. */
export function orNull(binding: ScalarBinding): ScalarBinding {
  const { evaluate } = binding
  return {
    ...binding,
    nullable: true,
    byteForm: undefined,
    evaluate(...args: never[]) {
      try {
        return evaluate(...args)
      } catch (error) {
        if (error instanceof MillraceError) return null
        throw error
      }
    },
  }
}

/** For a function that fails on a bad value only in ANSI mode. */
export function orNullUnless(failing: boolean, binding: ScalarBinding): ScalarBinding {
  return failing ? binding : orNull(binding)
}
