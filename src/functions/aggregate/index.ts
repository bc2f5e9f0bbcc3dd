import { approximateFunctions } from './approximate.js'
import { bitFunctions } from './bits.js'
import { collectFunctions } from './collect.js'
import { frequencyFunctions } from './frequencies.js'
import { momentFunctions } from './moments.js'
import { pickFunctions } from './picks.js'
import { totalFunctions } from './totals.js'

export const aggregateFunctions = [
  ...approximateFunctions,
  ...bitFunctions,
  ...collectFunctions,
  ...frequencyFunctions,
  ...momentFunctions,
  ...pickFunctions,
  ...totalFunctions,
]
