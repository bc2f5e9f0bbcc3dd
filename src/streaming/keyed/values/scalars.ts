import type { ByteWriter } from '../../../types/bytes.js'
import { Tag } from './tags.js'
import { Unsavable } from './unsavable.js'

const LONE_SURROGATE = /\p{Surrogate}/u

/** Writes anything but an object. As in a Map, a key of -0 is 0 and all NaNs are one. */
export function writeScalar(writer: ByteWriter, value: unknown, isKey: boolean): void {
  if (typeof value === 'string') writeString(writer, value)
  else if (typeof value === 'number') writeNumber(writer, isKey ? value + 0 : value)
  else if (typeof value === 'boolean') writer.byte(value ? Tag.true : Tag.false)
  else if (value === undefined) writer.byte(Tag.undefined)
  else if (value === null) writer.byte(Tag.null)
  else if (typeof value === 'bigint') {
    writer.byte(Tag.bigint)
    writer.byte(Number(value < 0))
    writer.string((value < 0 ? -value : value).toString(16))
  } else throw new Unsavable(`a ${typeof value}`, 'Keep only data in it; methods belong in a registered class.')
}

export function writeString(writer: ByteWriter, text: string): void {
  const start = writer.length
  writer.byte(Tag.string)
  writer.string(text)
  const isAscii = writer.length - start === text.length + 2
  if (isAscii || !LONE_SURROGATE.test(text)) return
  writer.length = start
  writer.byte(Tag.utf16)
  writer.bytes(Buffer.from(text, 'utf16le'))
}

function writeNumber(writer: ByteWriter, value: number): void {
  if (Number.isSafeInteger(value) && !Object.is(value, -0)) {
    writer.byte(value < 0 ? Tag.negative : Tag.natural)
    writer.varint(Math.abs(value))
  } else {
    writer.byte(Tag.double)
    writer.double(Number.isNaN(value) ? Number.NaN : value)
  }
}
