/** A repeatable stream of numbers from 0 up to 1. */
export function seededRandom(seed: number): () => number {
  let state = seed
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return state / 2 ** 32
  }
}

export const WORDS_PER_LINE = 10
const VOCABULARY = 50_000

/** Makes lines of words of 3 to 9 letters, in which a few words are very common and most are rare, as in real text. */
export function lineMaker(seed = 1, alphabet = 'abcdefghijklmnopqrstuvwxyz'): () => string {
  const random = seededRandom(seed)
  const letter = () => alphabet[Math.floor(alphabet.length * random())]
  const words = Array.from({ length: VOCABULARY }, () =>
    Array.from({ length: 3 + Math.floor(7 * random()) }, letter).join(''),
  )
  return () => Array.from({ length: WORDS_PER_LINE }, () => words[Math.floor(VOCABULARY ** random()) - 1]).join(' ')
}
