import { messageOf } from '../../common/errors.js'
import { sourceOf } from './character-set.js'
import { invalidPattern, PatternReader } from './pattern-reader.js'
import { predefined } from './properties.js'

export interface JavaPattern {
  /** Global, so its `lastIndex` must be set before each use. */
  readonly regex: RegExp
  /** Where a match holds each of the pattern's groups. Group 0 is the whole match. */
  readonly groups: readonly number[]
  readonly groupNames: ReadonlyMap<string, number>
}

// JavaScript has no atomic groups. One is a lookahead that captures, and then a reference to that capture. As those
// shift the numbers of the pattern's own groups, all are written as marks first, and numbered at the end.
const capture = (id: number, body: string) => `(\0G${id};${body})`
const reference = (id: number) => `(?:\0R${id};)`

const LINE_ENDS = '\\n\\r\\x85\\u2028\\u2029'
/** Before the end of a line, though not in the middle of CRLF. */
const LINE_END = '(?:\\r\\n|[\\r\\x85\\u2028\\u2029]|(?<!\\r)\\n)'
const LINE_START = '(?:^|(?<=[\\n\\x85\\u2028\\u2029])|(?<=\\r)(?!\\n))(?!$)'
const GRAPHEME = '\\r\\n|\\p{RI}{2}|[^](?:\\p{M}|\\p{Emoji_Modifier}|\\u200d\\p{Extended_Pictographic}?)*'

class Translator {
  groupCount = 0
  readonly groupNames = new Map<string, number>()
  /** Only JavaScript's own flag can compare a group's text without regard to case. */
  foldsReferences = false
  #atomicCount = 0
  #looksBehind = false

  constructor(readonly reader: PatternReader) {}

  alternatives(): string {
    const { reader } = this
    let source = ''
    while (reader.peek() !== '' && reader.peek() !== ')')
      source += reader.accept('|') ? '|' : this.#repeated(this.#atom())
    return source
  }

  #repeated(atom: string): string {
    const { reader } = this
    if (!/[*+?{]/.test(reader.peek()) || atom === '') return atom
    const [quantifier, least, most] = reader.take(/[*+?]|\{(\d+)(?:,(\d*))?\}/y) ?? []
    if (!quantifier || (most && Number(most) < Number(least)))
      throw reader.error('a { starts no valid repetition; write \\{ for the character')
    const source = `(?:${atom})${quantifier}`
    return reader.accept('?') ? `${source}?` : reader.accept('+') ? this.#atomic(source) : source
  }

  #atomic(body: string): string {
    if (this.#looksBehind) return `(?:${body})`
    const id = -++this.#atomicCount
    return `(?:(?=${capture(id, body)})${reference(id)})`
  }

  #atom(): string {
    const { reader } = this
    const [unixLines, multiline] = [reader.has('d'), reader.has('m')]
    if (reader.accept('(')) return reader.nested(() => this.#group())
    if (reader.accept('.')) return reader.has('s') ? '[^]' : unixLines ? '[^\\n]' : `[^${LINE_ENDS}]`
    if (reader.accept('^')) return !multiline ? '^' : unixLines ? '(?<![^\\n])(?!$)' : LINE_START
    const lineEnd = unixLines ? '\\n' : LINE_END
    if (multiline && reader.accept('$')) return `(?=${lineEnd}|$)`
    if (reader.accept('$') || reader.accept('\\Z')) return `(?=${lineEnd}?$)`
    if (reader.peek() === '{') return '(?:)'
    if (/[*+?]/.test(reader.peek()))
      throw reader.error(`${reader.peek()} has nothing to repeat; write \\${reader.peek()} for the character`)
    const special = reader.take(/\\([AzbBRX1-9]|k<[^>]*>)/y)?.[1]
    return special ? this.#special(special) : sourceOf(reader.characters())
  }

  #special(code: string): string {
    const { reader } = this
    if (code === 'A' || code === 'z') return code === 'A' ? '^' : '$'
    if (code === 'R') return `(?:\\r\\n|[\\v\\f${LINE_ENDS}])`
    if (code === 'X') return this.#atomic(GRAPHEME)
    if (code === 'b' || code === 'B') {
      // As in Java 17, the letters of any script count here, although `\w` keeps to ASCII.
      const word = reader.has('U') ? sourceOf(predefined('w', true)!) : '[\\p{L}\\p{Nd}\\p{Mn}_]'
      return `(?${code === 'b' ? '=' : '!'}(?<=${word})(?!${word})|(?<!${word})(?=${word}))`
    }
    this.foldsReferences ||= reader.has('i')
    let group = code.startsWith('k') ? this.groupNames.get(code.slice(2, -1)) : Number(code)
    if (group === undefined) throw reader.error(`there is no group named ${code.slice(1)}`)
    // Further digits belong to the number for as long as there is such a group.
    while (!code.startsWith('k') && /\d/.test(reader.peek()) && group * 10 + Number(reader.peek()) <= this.groupCount)
      group = group * 10 + Number(reader.take(/\d/y)![0])
    return reference(group)
  }

  #group(): string {
    const { reader } = this
    const [outerFlags, lookedBehind] = [reader.flags, this.#looksBehind]
    const [, on = '', off = '', flagsEnd] = reader.take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/y) ?? []
    reader.flags = [...new Set(outerFlags + on)].filter((flag) => !off.includes(flag)).join('')
    // These flags hold to the end of the enclosing group.
    if (flagsEnd === ')') return ''
    const [, kind, name] = (!flagsEnd && reader.take(/\?(<?[=!]|>)|\?<([a-zA-Z][a-zA-Z\d]*)>/y)) || []
    const id = flagsEnd || kind ? undefined : ++this.groupCount
    if (name && this.groupNames.has(name)) throw reader.error(`two groups are named ${name}`)
    if (name) this.groupNames.set(name, id!)
    if (kind && kind !== '>') this.#looksBehind = kind.startsWith('<')
    const body = this.alternatives()
    if (!reader.accept(')')) throw reader.error('a ( is never closed')
    reader.flags = outerFlags
    this.#looksBehind = lookedBehind
    return id ? capture(id, body) : kind === '>' ? this.#atomic(body) : `(?${kind ?? ':'}${body})`
  }
}

/** Compiles a regular expression in Java's dialect. */
export function translatePattern(pattern: string): JavaPattern {
  const reader = new PatternReader(pattern)
  const translator = new Translator(reader)
  const isSticky = reader.accept('\\G')
  const marked = translator.alternatives()
  if (reader.peek() !== '') throw reader.error('a ) closes no group')
  const numbers = new Map([...marked.matchAll(/\0G(-?\d+);/g)].map(([, id], i) => [Number(id), i + 1]))
  const source = marked.replace(/\0([GR])(-?\d+);/g, (_, mark, id) =>
    mark === 'G' ? '' : numbers.has(Number(id)) ? `\\${numbers.get(Number(id))}` : '[]',
  )
  try {
    const regex = new RegExp(source, `gu${translator.foldsReferences ? 'i' : ''}${isSticky ? 'y' : ''}`)
    const groups = Array.from({ length: translator.groupCount + 1 }, (_, id) => numbers.get(id) ?? 0)
    return { regex, groups, groupNames: translator.groupNames }
  } catch (cause) {
    throw invalidPattern(pattern, messageOf(cause).split(': ').at(-1)!, cause)
  }
}
