// Other queries and other data than the four jobs have, beside Spark and Flink.
import { compare } from '../kafka/compare.js'
import { VARIATIONS } from '../kafka/jobs.js'

export const run = () => compare(VARIATIONS)
