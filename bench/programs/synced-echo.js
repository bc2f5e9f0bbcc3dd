// Usage: <port> <folder>. The least that a durable engine can do for a line: sync it to disk, and print a count.
import { fsyncSync, openSync, writeSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'

const [port, folder] = process.argv.slice(2)
const log = openSync(join(folder, 'log'), 'a')
let count = 0
connect(Number(port), '127.0.0.1').on('data', (bytes) => {
  writeSync(log, bytes)
  fsyncSync(log)
  console.log(`${++count} ${process.hrtime.bigint()}`)
})
