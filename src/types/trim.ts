const isBlank = (code: number) => code <= 0x20 || code === 0x7f

/** What casts ignore around a value: ASCII spaces and control characters, but not such as a no-break space. */
export function trimBlanks(text: string): string {
  let [start, end] = [0, text.length]
  while (start < end && isBlank(text.charCodeAt(start))) start++
  while (start < end && isBlank(text.charCodeAt(end - 1))) end--
  return text.slice(start, end)
}
