// What runs in the node child of one of Spark's executors. Each shipped bundle takes from here the task that it needs.
import { provider } from '../sinks/http/index.js'
import { type SinkJob, sinkTask } from './connect/executor/runtime/sink-task.js'
import type { Task } from './connect/executor/runtime/task.js'

export { streamsTask } from './api/dstream/remote/streams-task.js'
export { groupsTask, rowsTask } from './connect/executor/runtime/groups-task.js'
export { serve } from './connect/executor/runtime/serve.js'
export { opener } from './connect/executor/runtime/task.js'
export { udfTask } from './connect/executor/runtime/udf-task.js'

export const httpTask = (job: SinkJob): Task => sinkTask(provider, job)
