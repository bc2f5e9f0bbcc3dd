import { Command, InvalidArgumentError, Option } from 'commander'
import { addSetting, remoteOption } from './program.js'
import type { SqlFlags } from './sql-shell.js'

function rowCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.')
  return Number(text)
}

export const sqlCommand = new Command('sql')
  .description('run SQL statements: from a file, from -e, from standard input, or in a shell')
  .argument('[file]', 'a .sql file')
  .option('-e, --execute <text>', 'the statements to run')
  .option('-c, --conf <key=value>', 'a session setting; may be repeated', addSetting)
  .addOption(remoteOption())
  .option('-p, --param <name=value>', 'the text that :name stands for; may be repeated', addSetting)
  .addOption(
    new Option('--output <format>', 'a table, or a line of JSON for every row')
      .choices(['table', 'json'])
      .default('table'),
  )
  .option('--rows <count>', 'the most rows that a table shows', rowCount, 1000)
  .action(async (file: string | undefined, flags: SqlFlags, command: Command) => {
    if (file !== undefined && flags.execute !== undefined) command.error('error: give a file or -e, not both')
    await (await import('./sql-shell.js')).runSql(file, flags)
  })
