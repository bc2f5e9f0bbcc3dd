import { baseFunctions } from './bases.js'
import { doubleFunctions } from './doubles.js'
import { randomFunctions } from './random.js'
import { roundingFunctions } from './rounding.js'

export const mathFunctions = [...baseFunctions, ...doubleFunctions, ...randomFunctions, ...roundingFunctions]
