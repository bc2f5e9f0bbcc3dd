import { enlarged } from '../../src/common/typed-arrays.js'

export const LF = 0x0a
export const CR = 0x0d

/** Where each line starts and ends. A line ends at LF, CRLF or CR, as in Java, or at the end of the bytes. */
export function indexLines(bytes: Buffer, expected = 64): { starts: Int32Array; ends: Int32Array } {
  let starts = new Int32Array(Math.max(expected, 1))
  let ends = new Int32Array(starts.length)
  let count = 0
  const find = (byte: number, from: number) => {
    const at = bytes.indexOf(byte, from)
    return at < 0 ? bytes.length : at
  }
  for (let start = 0, nextLf = -1, nextCr = -1; start < bytes.length; count++) {
    if (nextLf < start) nextLf = find(LF, start)
    if (nextCr < start) nextCr = find(CR, start)
    if (count === starts.length) {
      starts = enlarged(starts, 2 * count)
      ends = enlarged(ends, 2 * count)
    }
    const end = Math.min(nextLf, nextCr)
    starts[count] = start
    ends[count] = end
    start = end + (end === nextCr && nextLf === end + 1 ? 2 : 1)
  }
  return { starts: starts.subarray(0, count), ends: ends.subarray(0, count) }
}
