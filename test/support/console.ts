const RULE = '-'.repeat(43)

/** What the console sink prints for a batch whose table has these lines. */
export const consoleBatch = (id, ...table) => `${RULE}\nBatch: ${id}\n${RULE}\n${table.join('\n')}\n\n`
