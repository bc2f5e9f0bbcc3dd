import { ViewCache } from '../common/typed-arrays.js'
import { ArrayType, INT, STRING } from '../types/data-type.js'
import { type ByteForm, scalar } from './definition.js'
import { javaRegex } from './java-regex.js'
import { lastOf } from './last-of.js'
import { column, value } from './parameters.js'
import { splitAt } from './regex/matches.js'

const PIECES = new ArrayType(STRING, false)
const PLAIN_PATTERN = /^(?:[^\\.$|()[\]{}^?*+\ufffd\p{Surrogate}]|\\[^a-zA-Z\d\P{ASCII}]|\\t)+$/u

/** The text that a pattern stands for, if it uses no regex feature. */
function plainText(pattern: string): string | undefined {
  if (!PLAIN_PATTERN.test(pattern)) return undefined
  return pattern.replace(/\\(.)/gs, (_, escaped: string) => (escaped === 't' ? '\t' : escaped))
}

function splitter(pattern: string): (text: string, limit: number) => string[] {
  if (pattern === '') {
    return (text, limit) => {
      const characters = text === '' ? [''] : [...text]
      if (limit <= 0 || limit >= characters.length) return characters
      return [...characters.slice(0, limit - 1), characters.slice(limit - 1).join('')]
    }
  }
  const plain = plainText(pattern)
  const regex = javaRegex(pattern)
  return (text, limit) => (plain && limit <= 0 ? text.split(plain) : splitAt(text, regex, limit))
}

/** Between 8n and 8n + 7 if byte n is the word's lowest zero byte, and 32 if it has none. */
function bitsBeforeZeroByte(word: number): number {
  const marks = (word - 0x01010101) & ~word & 0x80808080
  return 32 - Math.clz32(~marks & (marks - 1))
}

function piecesBetween(separator: Buffer): ByteForm {
  const { length } = separator
  const first = separator[0]!
  const views = new ViewCache()
  const repeated = Math.imul(first, 0x01010101)
  // Eight bytes a step without a branch for each, because the processor cannot predict where a word ends.
  function singleByte(bytes: Buffer, from: number, end: number): number {
    const view = views.of(bytes)
    let at = from
    for (const last = Math.min(end, bytes.length - 7); at < last; at += 8) {
      const low = bitsBeforeZeroByte(view.getInt32(at, true) ^ repeated)
      const bits = low + (bitsBeforeZeroByte(view.getInt32(at + 4, true) ^ repeated) & -(low >> 5))
      if (bits < 64) return Math.min(at + (bits >> 3), end)
    }
    while (at < end && bytes[at] !== first) at++
    return Math.min(at, end)
  }
  function severalBytes(bytes: Buffer, from: number, end: number): number {
    for (let at = from; at + length <= end; at++) {
      let matched = 0
      while (matched < length && bytes[at + matched] === separator[matched]) matched++
      if (matched === length) return at
    }
    return end
  }
  return {
    kind: 'pieces',
    pieceEnd: length === 1 ? singleByte : severalBytes,
    nextPiece: (_, pieceEnd) => pieceEnd + length,
  }
}

export const split = scalar({
  name: 'split',
  summary: 'The pieces of a string between matches of a pattern; at most `limit` of them, if that is positive.',
  parameters: [column('text', STRING), value('pattern', STRING), value('limit', INT, { default: -1 })],
  returns: PIECES,
  propagatesNull: true,
  bind([, pattern, limit]) {
    const splitterFor = lastOf(splitter)
    const [fixedPattern, fixedLimit] = [pattern!.constant?.value, limit!.constant?.value]
    const unlimited = typeof fixedLimit === 'number' && fixedLimit <= 0
    const separator = typeof fixedPattern === 'string' && unlimited ? plainText(fixedPattern) : undefined
    return {
      type: PIECES,
      evaluate: (text: string, source: string, most: number) => splitterFor(source)(text, most),
      byteForm: separator ? piecesBetween(Buffer.from(separator)) : undefined,
    }
  },
})
