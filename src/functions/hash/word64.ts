/** A 64-bit word whose operations change it in place and wrap around. It is many times faster than a `bigint`. */
export class Word64 {
  constructor(
    public high = 0,
    public low = 0,
  ) {}

  set(high: number, low: number): this {
    this.high = high | 0
    this.low = low | 0
    return this
  }

  copy({ high, low }: Word64): this {
    return this.set(high, low)
  }

  add({ high, low }: Word64): this {
    const sum = (this.low >>> 0) + (low >>> 0)
    return this.set(this.high + high + (sum > 0xffffffff ? 1 : 0), sum)
  }

  multiply({ high, low }: Word64): this {
    // The upper half of the product of the low words is summed from 16-bit pieces.
    const lower = (this.low & 0xffff) * (low >>> 16) + (((this.low & 0xffff) * (low & 0xffff)) >>> 16)
    const middle = (this.low >>> 16) * (low & 0xffff) + (lower & 0xffff)
    const carry = (this.low >>> 16) * (low >>> 16) + (lower >>> 16) + (middle >>> 16)
    return this.set(carry + Math.imul(this.high, low) + Math.imul(this.low, high), Math.imul(this.low, low))
  }

  xor({ high, low }: Word64): this {
    return this.set(this.high ^ high, this.low ^ low)
  }

  /** By 1 to 31 bits. */
  rotateLeft(bits: number): this {
    const { high, low } = this
    return this.set((high << bits) | (low >>> (32 - bits)), (low << bits) | (high >>> (32 - bits)))
  }

  /** `word ^= word >>> bits`, for 1 to 63 bits. */
  xorShiftedRight(bits: number): this {
    const { high, low } = this
    return bits >= 32
      ? this.set(high, low ^ (high >>> (bits - 32)))
      : this.set(high ^ (high >>> bits), low ^ ((low >>> bits) | (high << (32 - bits))))
  }

  /** `word ^= word << bits`, for 1 to 31 bits. */
  xorShiftedLeft(bits: number): this {
    const { high, low } = this
    return this.set(high ^ ((high << bits) | (low >>> (32 - bits))), low ^ (low << bits))
  }

  toBigInt(): bigint {
    return (BigInt(this.high) << 32n) + BigInt(this.low >>> 0)
  }
}
