import { collectFunctions } from './collect.js'
import { pickFunctions } from './picks.js'
import { totalFunctions } from './totals.js'

export const aggregateFunctions = [...totalFunctions, ...pickFunctions, ...collectFunctions]
