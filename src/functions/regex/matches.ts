import { MillraceError, messageOf } from '../../common/errors.js'

/** V8 compiles a RegExp at its first use, so only a search shows that it is too large, or backtracks too deeply. */
export function searching<Args extends unknown[], Result>(
  search: (...args: Args) => Result,
): (...args: Args) => Result {
  return (...args) => {
    try {
      return search(...args)
    } catch (cause) {
      if (!(cause instanceof SyntaxError || cause instanceof RangeError)) throw cause
      throw new MillraceError(
        'INVALID_PARAMETER_VALUE.PATTERN',
        `A pattern is too complex for the text (${messageOf(cause).split(': ').at(-1)}). Use a simpler pattern, or shorter text.`,
        { cause },
      )
    }
  }
}

export const firstMatch = searching((text: string, regex: RegExp) => {
  regex.lastIndex = 0
  return regex.exec(text)
})

/** Unlike `matchAll`, this does not copy the RegExp for each text. */
export const allMatches = searching((text: string, regex: RegExp) => {
  const matches: RegExpExecArray[] = []
  regex.lastIndex = 0
  for (let match = regex.exec(text); match; match = regex.exec(text)) {
    matches.push(match)
    if (match[0] === '') regex.lastIndex += (text.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1
  }
  return matches
})

/** Java's `split`: at most `limit` pieces if that is positive, and no empty first piece for an empty match. */
export function splitAt(text: string, regex: RegExp, limit: number): string[] {
  const pieces: string[] = []
  let from = 0
  for (const { index, 0: separator } of allMatches(text, regex)) {
    if (pieces.length === limit - 1) break
    if (index === 0 && separator === '') continue
    pieces.push(text.slice(from, index))
    from = index + separator.length
  }
  pieces.push(text.slice(from))
  return pieces
}
