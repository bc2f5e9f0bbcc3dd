import { endianness } from 'node:os'
import { MillraceError } from '../common/errors.js'
import type { Options } from '../common/options.js'

/** Turns a file's bytes into UTF-8, a chunk at a time. It is called without a chunk at the end. */
export type Transcoder = (chunk?: Buffer) => Buffer

const MARKS: readonly (readonly [encoding: string, hex: string])[] = [
  ['utf-8', 'efbbbf'],
  ['utf-32le', 'fffe0000'],
  ['utf-32be', '0000feff'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
]

/** Java's names, where the web's differ or mean something else. */
const JAVA_NAMES: Readonly<Record<string, string>> = {
  'iso-8859-1': 'latin1',
  latin1: 'latin1',
  'utf-16': 'utf-16be',
  'utf-32': 'utf-32be',
  'utf-32be': 'utf-32be',
  'utf-32le': 'utf-32le',
  'us-ascii': 'us-ascii',
  ascii: 'us-ascii',
}

/** The encoding that the `encoding` or `charset` option names. */
export function encodingOf(options: Options): string | undefined {
  const name = options.string('encoding') === undefined ? 'charset' : 'encoding'
  const given = options.string(name)?.toLowerCase()
  if (given === undefined) return undefined
  if (Object.hasOwn(JAVA_NAMES, given)) return JAVA_NAMES[given]
  try {
    return new TextDecoder(given).encoding
  } catch {
    throw options.invalid(name, 'an encoding such as UTF-8, UTF-16LE or windows-1252')
  }
}

/** A file's encoding, and the length of its byte-order mark. The mark outranks what was declared. */
export function detectEncoding(head: Buffer, declared: string | undefined): { encoding: string; markLength: number } {
  const hex = head.toString('hex', 0, 4)
  const marked = MARKS.find(([, mark]) => hex.startsWith(mark))
  if (marked) return { encoding: marked[0], markLength: marked[1].length / 2 }
  return { encoding: declared ?? unmarkedUtf16(head) ?? 'utf-8', markLength: 0 }
}

/** In UTF-16, most characters of a CSV or JSON file have a zero as their one half, and hardly any as their other. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const sample = head.subarray(0, 256)
  const zerosAt = (parity: number) => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length
  const [even, odd] = [zerosAt(0), zerosAt(1)]
  if (Math.max(even, odd) < Math.max(2, sample.length / 4) || Math.min(even, odd) > sample.length / 32) return undefined
  return odd > even ? 'utf-16le' : 'utf-16be'
}

export function transcoderFrom(encoding: string): Transcoder {
  if (encoding === 'utf-8' || encoding === 'us-ascii') return (chunk) => chunk ?? Buffer.alloc(0)
  if (encoding === 'latin1') return (chunk) => Buffer.from(chunk?.toString('latin1') ?? '')
  if (encoding.startsWith('utf-32')) return fromUtf32(encoding === 'utf-32le')
  const decoder = new TextDecoder(encoding)
  return (chunk) => Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }))
}

function fromUtf32(isLittleEndian: boolean): Transcoder {
  let rest = Buffer.alloc(0)
  return (chunk) => {
    if (!chunk) return Buffer.from(rest.length > 0 ? '\ufffd' : '')
    const bytes = Buffer.concat([rest, chunk])
    let text = ''
    for (let at = 0; at + 4 <= bytes.length; at += 4) {
      const code = isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at)
      text += String.fromCodePoint(code > 0x10ffff ? 0xfffd : code)
    }
    rest = bytes.subarray(bytes.length - (bytes.length % 4))
    return Buffer.from(text)
  }
}

/** Turns whole characters of UTF-8 into an encoding. As in Java, a character that it lacks becomes a question mark. */
export function transcoderTo(encoding: string): (utf8: Buffer) => Buffer {
  if (encoding === 'utf-8') return (utf8) => utf8
  if (encoding === 'utf-16le') return (utf8) => Buffer.from(utf8.toString(), 'utf16le')
  if (encoding === 'utf-16be') return (utf8) => Buffer.from(utf8.toString(), 'utf16le').swap16()
  if (encoding.startsWith('utf-32')) {
    return (utf8) => {
      const units = Buffer.from(Uint32Array.from(utf8.toString(), (character) => character.codePointAt(0)!).buffer)
      return (encoding === 'utf-32le') === (endianness() === 'LE') ? units : units.swap32()
    }
  }
  const bytes = Buffer.from(Array.from({ length: encoding === 'us-ascii' ? 128 : 256 }, (_, byte) => byte))
  if (/^(?:gb|big5|euc|shift|iso-2022)/.test(encoding)) {
    throw new MillraceError('INVALID_PARAMETER_VALUE.CHARSET', `${encoding} can be read but not written. Write UTF-8.`)
  }
  const byteOf = new Map([...transcoderFrom(encoding)(bytes).toString()].map((character, byte) => [character, byte]))
  return (utf8) => Buffer.from(Array.from(utf8.toString(), (character) => byteOf.get(character) ?? 0x3f))
}
