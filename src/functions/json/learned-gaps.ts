const MOST_GAPS = 64
const WORDS = 16

/**
 * The bytes that stood before each value of the last object, such as `,"name":`, and the field that they named. Records
 * of one stream are nearly always spelled alike, and comparing is much quicker than parsing.
 */
export class LearnedGaps {
  readonly fields = new Int32Array(MOST_GAPS)
  readonly #lengths = new Int32Array(MOST_GAPS)
  /** For each gap its last word, and then the others. */
  readonly #words = new Int32Array(MOST_GAPS * WORDS)

  /** The length of the gap if it stands at `at`, or else 0. */
  match(gap: number, view: DataView, at: number, end: number): number {
    const length = gap < MOST_GAPS ? this.#lengths[gap]! : 0
    if (length === 0 || at + length > end) return 0
    const words = this.#words
    let word = gap * WORDS
    let difference = words[word]! ^ view.getInt32(at + length - 4, true)
    for (let i = 0; i < length - 4; i += 4) difference |= words[++word]! ^ view.getInt32(at + i, true)
    return difference === 0 ? length : 0
  }

  learn(gap: number, view: DataView, at: number, length: number, field: number): void {
    if (gap >= MOST_GAPS || length < 4 || length > 4 * WORDS) return
    let word = gap * WORDS
    this.#words[word] = view.getInt32(at + length - 4, true)
    for (let i = 0; i < length - 4; i += 4) this.#words[++word] = view.getInt32(at + i, true)
    this.#lengths[gap] = length
    this.fields[gap] = field
  }
}
