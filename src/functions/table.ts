import { aggregateFunctions } from './aggregate/index.js'
import { arithmeticFunctions } from './arithmetic.js'
import { collectionFunctions } from './collections.js'
import { conditionalFunctions } from './conditional.js'
import { datetimeFunctions } from './datetime.js'
import type { FunctionDefinition } from './definition.js'
import { generatorFunctions } from './generators.js'
import { predicateFunctions } from './predicates.js'
import { stringFunctions } from './strings.js'

/** Every built-in function. SQL, `millrace/functions` and the reference pages all come from this table. */
export const FAMILIES: Readonly<Record<string, readonly FunctionDefinition[]>> = {
  aggregate: aggregateFunctions,
  arithmetic: arithmeticFunctions,
  collection: collectionFunctions,
  conditional: conditionalFunctions,
  datetime: datetimeFunctions,
  generator: generatorFunctions,
  predicate: predicateFunctions,
  string: stringFunctions,
}

/** By name and alias, in lower case. */
export const BUILT_INS: ReadonlyMap<string, FunctionDefinition> = new Map(
  Object.values(FAMILIES)
    .flat()
    .flatMap((definition) => [definition.name, ...(definition.aliases ?? [])].map((name) => [name, definition])),
)
