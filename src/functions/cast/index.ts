import type { FunctionDefinition } from '../definition.js'

export const conversionFunctions: readonly FunctionDefinition[] = []
