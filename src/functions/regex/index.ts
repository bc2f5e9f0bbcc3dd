import type { FunctionDefinition } from '../definition.js'

export const regexFunctions: readonly FunctionDefinition[] = []
