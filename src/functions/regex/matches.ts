export function firstMatch(text: string, regex: RegExp): RegExpExecArray | null {
  regex.lastIndex = 0
  return regex.exec(text)
}

/** Unlike `matchAll`, this does not copy the RegExp for each text. */
export function allMatches(text: string, regex: RegExp): RegExpExecArray[] {
  const matches: RegExpExecArray[] = []
  for (let match = firstMatch(text, regex); match; match = regex.exec(text)) {
    matches.push(match)
    if (match[0] === '') regex.lastIndex += (text.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1
  }
  return matches
}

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
