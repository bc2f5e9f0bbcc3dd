import type { Long } from '../../types/long.js'
import { MURMUR3 } from '../hash/murmur3.js'

import { Word64 } from '../hash/word64.js'

const ARRAY_SEED = 0x3c074a61

/** Spark's generator, so that a seed gives the numbers that it gives there in one partition. */
export class XorShiftRandom {
  readonly #state: Word64
  #spareGaussian: number | undefined

  constructor(seed: Long) {
    const bytes = Buffer.alloc(8)
    bytes.writeBigInt64BE(BigInt(seed))
    const low = MURMUR3.hash(bytes, 8, ARRAY_SEED)
    this.#state = new Word64(MURMUR3.hash(bytes, 8, low), low)
  }

  /** The low bits of the next state, of which there are at most 32. */
  nextBits(count: number): number {
    const { low } = this.#state.xorShiftedLeft(21).xorShiftedRight(35).xorShiftedLeft(4)
    return (low << (32 - count)) >>> (32 - count)
  }

  nextDouble(): number {
    return (this.nextBits(26) * 2 ** 27 + this.nextBits(27)) / 2 ** 53
  }

  /** Marsaglia's polar method, which makes two at a time. */
  nextGaussian(): number {
    const spare = this.#spareGaussian
    this.#spareGaussian = undefined
    if (spare !== undefined) return spare
    const [x, y] = [2 * this.nextDouble() - 1, 2 * this.nextDouble() - 1]
    const square = x * x + y * y
    if (square >= 1 || square === 0) return this.nextGaussian()
    const scale = Math.sqrt((-2 * Math.log(square)) / square)
    this.#spareGaussian = y * scale
    return x * scale
  }
}
