import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const folders = []
process.on('exit', () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true })
})

/** A new empty folder, which is removed when the test file ends. */
export function scratch() {
  folders.push(mkdtempSync(join(tmpdir(), 'millrace-test-')))
  return folders.at(-1)
}
