const SEED = 0x9747b28c
const MIX = 0x5bd1e995

/** Where Kafka's Java producer puts a key: its 32-bit MurmurHash2, without the sign bit, modulo the partition count. */
export function partitionOfKey(key: Uint8Array, partitions: number): number {
  const tail = key.length & ~3
  let hash = SEED ^ key.length
  for (let at = 0; at < tail; at += 4) {
    const word = Math.imul(key[at]! | (key[at + 1]! << 8) | (key[at + 2]! << 16) | (key[at + 3]! << 24), MIX)
    hash = Math.imul(hash, MIX) ^ Math.imul(word ^ (word >>> 24), MIX)
  }
  for (let at = tail; at < key.length; at++) hash ^= key[at]! << (8 * (at - tail))
  if (tail < key.length) hash = Math.imul(hash, MIX)
  hash = Math.imul(hash ^ (hash >>> 13), MIX)
  return ((hash ^ (hash >>> 15)) & 0x7fffffff) % partitions
}
