import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { LineAssembler } from '../../sources/lines/line-assembler.js'
import { indexLines } from '../../sources/lines/line-index.js'

test('however bytes are cut into chunks, the lines and the refusals are the same', () => {
  const chunk = fc.string({ unit: fc.constantFrom('a', 'b', 'b', '\n', '\r'), maxLength: 8 })
  fc.assert(
    fc.property(fc.array(chunk), fc.integer({ min: 1, max: 6 }), (chunks, limit) => {
      const seen = []
      const assembler = new LineAssembler(limit, {
        lines(bytes, count) {
          const { starts, ends } = indexLines(bytes)
          assert.equal(starts.length, count)
          seen.push(...Array.from(starts, (start, i) => bytes.toString('latin1', start, ends[i])))
        },
        tooLong: (beginning) => seen.push(`too long: ${beginning.subarray(0, limit + 1)}`),
      })
      for (const each of chunks) assembler.push(Buffer.from(each))
      assembler.end()

      const lines = chunks.join('').split(/\r\n|\r|\n/)
      if (lines.at(-1) === '') lines.pop()
      assert.deepEqual(
        seen,
        lines.map((line) => (line.length > limit ? `too long: ${line.slice(0, limit + 1)}` : line)),
      )
    }),
    { numRuns: 3000 },
  )
})
