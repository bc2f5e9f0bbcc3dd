// Where a worker thread begins.
import { workerData } from 'node:worker_threads'
import { serveTasks } from '../exec/threads/worker.js'
import { findSource } from './formats.js'

serveTasks(workerData, async ({ format, setup }) => (await findSource(format)).provider.decoder!(setup as never))
