import { accessFunctions } from './access.js'
import { arrayFunctions } from './arrays.js'
import { lambdaFunctions } from './lambdas.js'
import { mapFunctions } from './maps.js'
import { searchFunctions } from './searches.js'
import { sequence } from './sequence.js'
import { structFunctions } from './structs.js'

export const collectionFunctions = [
  ...accessFunctions,
  ...arrayFunctions,
  ...lambdaFunctions,
  ...mapFunctions,
  ...searchFunctions,
  sequence,
  ...structFunctions,
]
