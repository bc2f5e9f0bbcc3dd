// Lines of text from Kafka, beside Spark and Flink: the word count, and a user's function.
import { compare } from '../kafka/compare.js'
import { JOBS } from '../kafka/jobs.js'

export const run = () => compare({ wordcount: JOBS.wordcount, udf: JOBS.udf })
