import { before, describe } from 'node:test'
import { skipWithout } from '../support/child.js'
import { suiteScope } from '../support/suite-scope.js'
import { nativeTypes } from './databases/native-types.js'
import { servers } from './databases/servers.js'
import { streams } from './databases/streams.js'
import { tables } from './databases/tables.js'
import { DATABASES } from './support/servers.js'

for (const [name, { programs, start }] of Object.entries(DATABASES)) {
  describe(name, { skip: skipWithout(...programs) }, () => {
    const [db, scope] = [{ name }, suiteScope()]
    before(async () => Object.assign(db, await start(scope)))
    tables(db)
    nativeTypes[name](db)
    if (name !== 'MySQL') streams(db)
    if (name !== 'SQLite') servers(db)
  })
}
