import { viewOf } from '../../common/typed-arrays.js'
import type { HashAlgorithm } from './hasher.js'

const P1 = 0x9e3779b185ebca87n
const P2 = 0xc2b2ae3d27d4eb4fn
const P3 = 0x165667b19e3779f9n
const P4 = 0x85ebca77c2b2ae63n
const P5 = 0x27d4eb2f165667c5n

const low64 = (value: bigint) => BigInt.asUintN(64, value)
const rotated = (value: bigint, bits: bigint) => low64(value << bits) | (value >> (64n - bits))
const round = (lane: bigint, block: bigint) => low64(rotated(low64(lane + block * P2), 31n) * P1)

function stripes(view: DataView, end: number, seed: bigint): bigint {
  const lanes = [seed + P1 + P2, seed + P2, seed, seed - P1].map(low64)
  for (let at = 0; at < end; at += 8) lanes[(at >> 3) & 3] = round(lanes[(at >> 3) & 3]!, view.getBigUint64(at, true))
  const start = low64([1n, 7n, 12n, 18n].reduce((sum, bits, i) => sum + rotated(lanes[i]!, bits), 0n))
  return lanes.reduce((hash, lane) => low64((hash ^ round(0n, lane)) * P1 + P4), start)
}

/** XXH64, with unsigned hashes. The libraries for it load WebAssembly asynchronously, which `bind` cannot wait for. */
export const XXHASH64: HashAlgorithm<bigint> = {
  seed: 42n,
  hash(bytes, length, seed) {
    const view = viewOf(bytes)
    let at = length - (length % 32)
    let hash = low64((at > 0 ? stripes(view, at, seed) : seed + P5) + BigInt(length))
    for (; at + 8 <= length; at += 8)
      hash = low64(rotated(hash ^ round(0n, view.getBigUint64(at, true)), 27n) * P1 + P4)
    for (; at + 4 <= length; at += 4)
      hash = low64(rotated(hash ^ low64(BigInt(view.getUint32(at, true)) * P1), 23n) * P2 + P3)
    for (; at < length; at++) hash = low64(rotated(hash ^ low64(BigInt(bytes[at]!) * P5), 11n) * P1)
    hash = low64((hash ^ (hash >> 33n)) * P2)
    hash = low64((hash ^ (hash >> 29n)) * P3)
    return hash ^ (hash >> 32n)
  },
}
