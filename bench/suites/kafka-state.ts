// Jobs on Kafka that keep more state, beside Spark and Flink: event-time windows over JSON, and millions of keys.
import { compare } from '../kafka/compare.js'
import { JOBS } from '../kafka/jobs.js'

export const run = () => compare({ windows: JOBS.windows, keys: JOBS.keys })
