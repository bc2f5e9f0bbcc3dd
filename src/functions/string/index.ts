import { BINARY, BOOLEAN, INT, STRING } from '../../types/data-type.js'
import { type ScalarFunction, scalar } from '../definition.js'
import { javaRegex, lastOf } from '../java-regex.js'
import { column, value } from '../parameters.js'
import { split } from '../split.js'

const TEXT = column('text', STRING)
const SURROGATE = /[\ud800-\udfff]/

const countCharacters = (text: string) => (SURROGATE.test(text) ? [...text].length : text.length)

function countCharactersInBytes(bytes: Buffer, start: number, end: number): number {
  for (let at = start; at < end; at++)
    if (bytes[at]! >= 0x80) return countCharacters(bytes.toString('utf8', start, end))
  return end - start
}

function substring(text: string, position: number, length: number): string {
  const characters = SURROGATE.test(text) ? [...text] : text
  const start = position > 0 ? position - 1 : position < 0 ? characters.length + position : 0
  const part = characters.slice(Math.max(start, 0), Math.max(start + length, 0))
  return typeof part === 'string' ? part : part.join('')
}

function trimSpaces(text: string): string {
  let [start, end] = [0, text.length]
  while (start < end && text[start] === ' ') start++
  while (start < end && text[end - 1] === ' ') end--
  return text.slice(start, end)
}

function likeRegex(pattern: string): RegExp {
  const source = pattern.replace(/\\?./gsu, (part) =>
    part === '%'
      ? '.*'
      : part === '_'
        ? '.'
        : `\\u{${part.codePointAt(part.length > 1 && part[0] === '\\' ? 1 : 0)!.toString(16)}}`,
  )
  return new RegExp(`^${source}$`, 'su')
}

function mapping(name: string, aliases: string[], summary: string, evaluate: (text: string) => string): ScalarFunction {
  return scalar({ name, aliases, summary, parameters: [TEXT], returns: STRING, evaluate })
}

function search(name: string, summary: string, evaluate: (text: string, part: string) => boolean): ScalarFunction {
  return scalar({ name, summary, parameters: [TEXT, column('part', STRING)], returns: BOOLEAN, evaluate })
}

function matching(name: string, summary: string, compile: (pattern: string) => RegExp): ScalarFunction {
  return scalar({
    name,
    summary,
    parameters: [TEXT, column('pattern', STRING)],
    returns: BOOLEAN,
    propagatesNull: true,
    bind() {
      const regexFor = lastOf(compile)
      return { type: BOOLEAN, evaluate: (text: string, pattern: string) => text.search(regexFor(pattern)) >= 0 }
    },
  })
}

export const stringFunctions = [
  split,
  mapping('lower', ['lcase'], 'The string in lower case.', (text) => text.toLowerCase()),
  mapping('upper', ['ucase'], 'The string in upper case.', (text) => text.toUpperCase()),
  mapping('trim', [], 'The string without spaces at either end.', trimSpaces),
  search('contains', 'Whether the string contains the part.', (text, part) => text.includes(part)),
  search('startswith', 'Whether the string starts with the part.', (text, part) => text.startsWith(part)),
  search('endswith', 'Whether the string ends with the part.', (text, part) => text.endsWith(part)),
  matching('like', 'Whether the string matches a pattern in which % is any text and _ any character.', likeRegex),
  matching('rlike', 'Whether a regular expression matches somewhere in the string.', javaRegex),
  scalar({
    name: 'length',
    aliases: ['len', 'char_length', 'character_length'],
    summary: 'The number of characters in a string, or of bytes in a BINARY.',
    parameters: [column('text', [STRING, BINARY])],
    returns: INT,
    propagatesNull: true,
    bind: ([text]) =>
      text!.type.kind === 'binary'
        ? { type: INT, evaluate: (bytes: Uint8Array) => bytes.length }
        : { type: INT, evaluate: countCharacters, byteForm: { kind: 'value', evaluate: countCharactersInBytes } },
  }),
  scalar({
    name: 'substring',
    aliases: ['substr'],
    summary: 'Part of a string. Positions count from 1, or from the end if negative.',
    parameters: [TEXT, value('position', INT), value('length', INT, { default: 2 ** 31 - 1 })],
    returns: STRING,
    evaluate: substring,
  }),
  scalar({
    name: 'concat',
    summary: 'The strings joined together.',
    parameters: [column('parts', STRING, { repeated: true, optional: true })],
    returns: STRING,
    evaluate: (...parts: string[]) => parts.join(''),
  }),
]
