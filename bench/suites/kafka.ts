// Four jobs on Kafka, beside Spark and Flink.
import { compare } from '../kafka/compare.js'
import { JOBS } from '../kafka/jobs.js'

export const run = () => compare(JOBS)
