const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'

/** Cuts a run of numbers of one width in bits into numbers of another. Leftover bits are dropped. */
function regrouped(numbers: Iterable<number>, from: number, to: number): number[] {
  const result: number[] = []
  let [held, bits] = [0, 0]
  for (const number of numbers) {
    held = (held << from) | number
    for (bits += from; bits >= to; bits -= to) result.push((held >> (bits - to)) & ((1 << to) - 1))
  }
  return result
}

export function toBase32(bytes: Uint8Array): string {
  const digits = regrouped([...bytes, 0], 8, 5).slice(0, Math.ceil((8 * bytes.length) / 5))
  return digits
    .map((digit) => DIGITS[digit])
    .join('')
    .padEnd(8 * Math.ceil(bytes.length / 5), '=')
}

/** Characters that are not digits are passed over. */
export function fromBase32(text: string): Buffer {
  const digits = [...text.split('=')[0]!.toUpperCase()].map((character) => DIGITS.indexOf(character))
  return Buffer.from(
    regrouped(
      digits.filter((digit) => digit >= 0),
      5,
      8,
    ),
  )
}
