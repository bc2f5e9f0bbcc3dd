import { accessFunctions } from './access.js'
import { arrayLambdaFunctions } from './array-lambdas.js'
import { arrayFunctions } from './arrays.js'
import { mapLambdaFunctions } from './map-lambdas.js'
import { mapFunctions } from './maps.js'
import { searchFunctions } from './searches.js'
import { sequence } from './sequence.js'
import { structFunctions } from './structs.js'

export const collectionFunctions = [
  ...accessFunctions,
  ...arrayFunctions,
  ...arrayLambdaFunctions,
  ...mapLambdaFunctions,
  ...mapFunctions,
  ...searchFunctions,
  sequence,
  ...structFunctions,
]
