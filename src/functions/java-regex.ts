import { MillraceError, messageOf } from '../common/errors.js'

/** Compiles a pattern written for Java into a global RegExp. */
export function javaRegex(pattern: string): RegExp {
  const [prefix = '', flags = ''] = /^\(\?([ims]+)\)/.exec(pattern) ?? []
  // Java lets any punctuation be escaped and keeps \s to ASCII. Unicode-mode JavaScript does neither.
  const source = pattern
    .slice(prefix.length)
    .replace(/\\(.)|\[(?:\\.|[^\]\\])*\]/gsu, (match, escaped?: string) =>
      escaped
        ? translateEscape(escaped, false)
        : match.replace(/\\(.)/gsu, (_, each: string) => translateEscape(each, true)),
    )
  try {
    return new RegExp(source, `gu${flags}`)
  } catch (cause) {
    throw new MillraceError(
      'INVALID_PARAMETER_VALUE.PATTERN',
      `'${pattern}' is not a valid pattern: ${messageOf(cause)}`,
      { cause },
    )
  }
}

function translateEscape(character: string, inClass: boolean): string {
  if (character === 's') return inClass ? ' \\t-\\r' : '[ \\t-\\r]'
  if (character === 'S' && !inClass) return '[^ \\t-\\r]'
  return /[a-z\d]/i.test(character) ? `\\${character}` : `\\u{${character.codePointAt(0)!.toString(16)}}`
}

export { lastOf } from './last-of.js'
