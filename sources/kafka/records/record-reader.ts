/** Reads the zigzag varints that records are made of. Past the end of the bytes it reads zeros. */
export class RecordReader {
  constructor(
    readonly bytes: Buffer,
    public at: number,
  ) {}

  int(): number {
    const { bytes } = this
    let byte = bytes[this.at++]!
    let bits = byte & 0x7f
    for (let shift = 7; byte >= 0x80; shift += 7) {
      byte = bytes[this.at++]!
      bits |= (byte & 0x7f) << shift
    }
    return (bits >>> 1) ^ -(bits & 1)
  }

  long(): number {
    const { bytes } = this
    let byte = bytes[this.at++]!
    const isNegative = byte & 1
    let size = (byte & 0x7f) >> 1
    for (let weight = 0x40; byte >= 0x80; weight *= 0x80) {
      byte = bytes[this.at++]!
      size += (byte & 0x7f) * weight
    }
    return isNegative ? -size - 1 : size
  }

  skipVarint(): void {
    while (this.bytes[this.at++]! >= 0x80);
  }

  /** A length and that many bytes, or null for a length of -1. */
  slice(): Buffer | null {
    const length = this.int()
    if (length < 0) return null
    this.at += length
    return this.bytes.subarray(this.at - length, this.at)
  }
}
