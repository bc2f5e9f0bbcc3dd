import type { FunctionDefinition } from './definition.js'

export const urlFunctions: readonly FunctionDefinition[] = []
