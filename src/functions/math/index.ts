import type { FunctionDefinition } from '../definition.js'

export const mathFunctions: readonly FunctionDefinition[] = []
