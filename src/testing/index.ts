/// <reference types="node" preserve="true" />

export { MemoryStream } from './memory-stream.js'
export { type StreamTest, type StreamTestOptions, testStream } from './stream-test.js'
