import { currentFunctions } from './current.js'

export const datetimeFunctions = [...currentFunctions]
