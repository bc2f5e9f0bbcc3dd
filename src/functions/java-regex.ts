import { translatePattern } from './regex/translate.js'

/** Compiles a pattern written for Java into a global RegExp, for uses that read none of its groups. */
export function javaRegex(pattern: string): RegExp {
  return translatePattern(pattern).regex
}
