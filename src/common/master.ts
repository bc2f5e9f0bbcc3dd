import { availableParallelism } from 'node:os'

/** How many threads `local`, `local[N]` or `local[*]` stands for. */
export function threadsOf(master: string): number {
  const count = /^local\[(.+)\]$/.exec(master)?.[1] ?? '1'
  return count === '*' ? availableParallelism() : Number(count)
}
