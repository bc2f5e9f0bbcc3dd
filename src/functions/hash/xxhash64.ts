import type { HashAlgorithm } from './hasher.js'
import { Word64 } from './word64.js'

const word = (high: number, low: number) => new Word64().set(high, low)

const P1 = word(0x9e3779b1, 0x85ebca87)
const P2 = word(0xc2b2ae3d, 0x27d4eb4f)
const P3 = word(0x165667b1, 0x9e3779f9)
const P4 = word(0x85ebca77, 0xc2b2ae63)
const P5 = word(0x27d4eb2f, 0x165667c5)
const LANE_STARTS = [word(0, 0).add(P1).add(P2), P2, word(0, 0), word(-1, -1).multiply(P1)]
const LANE_ROTATIONS = [1, 7, 12, 18]

const block = new Word64()
const blockAt = (bytes: Buffer, at: number) => block.set(bytes.readInt32LE(at + 4), bytes.readInt32LE(at))
const scrambled = (value: Word64) => value.multiply(P2).rotateLeft(31).multiply(P1)

function stripes(bytes: Buffer, end: number, seed: Word64): Word64 {
  const lanes = LANE_STARTS.map((start) => new Word64().copy(seed).add(start))
  for (let at = 0; at < end; at += 8)
    lanes[(at >> 3) & 3]!.add(blockAt(bytes, at).multiply(P2)).rotateLeft(31).multiply(P1)
  const hash = lanes.reduce((sum, lane, i) => sum.add(block.copy(lane).rotateLeft(LANE_ROTATIONS[i]!)), new Word64())
  for (const lane of lanes) hash.xor(scrambled(lane)).multiply(P1).add(P4)
  return hash
}

/** XXH64. The libraries for it load WebAssembly asynchronously, which `bind` cannot wait for. */
export const XXHASH64: HashAlgorithm<Word64> = {
  seed: word(0, 42),
  hash(bytes, length, seed) {
    let at = length - (length % 32)
    const hash = (at > 0 ? stripes(bytes, at, seed) : new Word64().copy(seed).add(P5)).add(block.set(0, length))
    for (; at + 8 <= length; at += 8)
      hash
        .xor(scrambled(blockAt(bytes, at)))
        .rotateLeft(27)
        .multiply(P1)
        .add(P4)
    for (; at + 4 <= length; at += 4)
      hash
        .xor(block.set(0, bytes.readInt32LE(at)).multiply(P1))
        .rotateLeft(23)
        .multiply(P2)
        .add(P3)
    for (; at < length; at++) hash.xor(block.set(0, bytes[at]!).multiply(P5)).rotateLeft(11).multiply(P1)
    return hash.xorShiftedRight(33).multiply(P2).xorShiftedRight(29).multiply(P3).xorShiftedRight(32)
  },
}
