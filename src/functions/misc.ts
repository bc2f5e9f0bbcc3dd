import type { FunctionDefinition } from './definition.js'

export const miscFunctions: readonly FunctionDefinition[] = []
