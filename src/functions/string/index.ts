import { split } from '../split.js'
import { changeFunctions } from './changes.js'
import { partFunctions } from './parts.js'
import { searchFunctions } from './searches.js'

export const stringFunctions = [split, ...changeFunctions, ...partFunctions, ...searchFunctions]
