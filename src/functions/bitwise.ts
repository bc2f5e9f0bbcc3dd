import type { FunctionDefinition } from './definition.js'

export const bitwiseFunctions: readonly FunctionDefinition[] = []
