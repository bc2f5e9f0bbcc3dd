import type { QueryRun } from '../streaming/supervision.js'
import { loadProgram, type ProgramFlags, programCommand } from './program.js'
import { reportFailure } from './report.js'
import { stopOnSignals } from './shutdown.js'

export const runCommand = programCommand('run')
  .description('run a program, as spark-submit does')
  .action(async (file: string, args: string[], flags: ProgramFlags) => {
    const { started$ } = await import('../streaming/supervision.js')
    const active = new Set<QueryRun>()
    const failed: QueryRun[] = []
    started$.subscribe((execution) => {
      active.add(execution)
      execution.terminated$.subscribe(() => {
        active.delete(execution)
        if (execution.failure) failed.push(execution)
      })
    })
    process.on('exit', () => {
      if (failed.some((execution) => !execution.isFailureSeen)) process.exitCode ||= 1
    })
    stopOnSignals(active)
    await loadProgram(file, args, flags).catch(async (error) => {
      // The other queries' batches may still commit.
      await Promise.all([...active].map((execution) => execution.stop()))
      reportFailure(error)
    })
  })
