import type { TimeWindow } from '../../functions/time-windows.js'
import type { Attribute } from '../../plan/expression.js'
import type { NodeOf } from '../../plan/resolved-plan.js'
import type { Long } from '../../types/long.js'
import type { Tuple } from '../../types/value.js'
import { breathe } from '../breathe.js'
import { type ColumnBatch, rowsOf } from '../column-batch.js'
import type { Compiler } from '../compiler.js'
import type { Run } from '../operator.js'
import { Code } from '../pipeline/code.js'
import { GroupKeys } from './group-keys.js'
import { Groups } from './groups.js'

/** A new row, or a session that is already there. */
type Piece = { readonly window: TimeWindow; readonly row: Tuple } | Session

interface Session {
  readonly window: TimeWindow
  readonly group: number
  readonly owner: number
}

const byStart = (a: Piece, b: Piece) => Number(a.window[0] > b.window[0]) - Number(a.window[0] < b.window[0])

/** The groups of an aggregate that has a session window among its keys. The other keys are the session's owner. */
export class Sessions {
  readonly groups: Groups
  readonly #owners: GroupKeys
  readonly #byOwner: (Set<Session> | undefined)[] = []
  readonly #byGroup: (Session | undefined)[] = []
  readonly #accumulate: (group: number, row: Tuple) => void

  constructor(
    node: NodeOf<'aggregate'>,
    private readonly position: number,
  ) {
    this.groups = new Groups(node)
    this.#owners = new GroupKeys(node.keys.toSpliced(position, 1).map(({ attribute }) => attribute.type))
    const code = new Code()
    const operands = this.groups.inputs.map((_, i) => code.operand(`row[${i}]`))
    this.groups.emitAccumulate(code, 'group', operands)
    this.#accumulate = code.compile('group', 'row')
  }

  windowOf(group: number): TimeWindow {
    return this.#byGroup[group]!.window
  }

  /** The group with exactly these keys, which is added if it is new. */
  admit(keys: Tuple): number {
    const group = this.groups.keys.idOf(keys)
    if (this.#byGroup[group]) return group
    const session = { window: keys[this.position] as TimeWindow, group, owner: this.#ownerOf(keys) }
    this.groups.reserve(group)
    this.#byGroup[group] = session
    this.#byOwner[session.owner] ??= new Set()
    this.#byOwner[session.owner]!.add(session)
    return group
  }

  remove(group: number): void {
    const session = this.#byGroup[group]!
    const siblings = this.#byOwner[session.owner]!
    siblings.delete(session)
    if (siblings.size === 0) this.#owners.table.remove(session.owner)
    this.#byGroup[group] = undefined
    this.groups.remove(group)
  }

  /**
   * Adds rows of `groups.inputs`, and touches the groups that they end up in. Aggregates see them in order of time.
   * `discard` must remove a group that has been merged into another.
   */
  async absorb(batches: AsyncIterable<ColumnBatch>, discard: (group: number) => void): Promise<void> {
    const arrivals = new Map<number, Piece[]>()
    for await (const batch of batches) {
      for (const row of rowsOf(batch)) {
        const owner = this.#ownerOf(row)
        if (!arrivals.has(owner)) arrivals.set(owner, [...(this.#byOwner[owner] ?? [])])
        arrivals.get(owner)!.push({ window: row[this.position] as TimeWindow, row })
      }
    }
    let done = 0
    for (const pieces of arrivals.values()) {
      pieces.sort(byStart)
      for (let from = 0, to = 1; from < pieces.length; from = to++) {
        let end = pieces[from]!.window[1]
        for (; to < pieces.length && pieces[to]!.window[0] <= end; to++)
          if (pieces[to]!.window[1] > end) end = pieces[to]!.window[1]
        this.#merge(pieces.slice(from, to), end, discard)
      }
      if (++done % 1024 === 0) await breathe()
    }
  }

  #merge(pieces: readonly Piece[], end: Long, discard: (group: number) => void): void {
    const arrival = pieces.find((piece) => 'row' in piece)
    if (!arrival) return
    const keys = arrival.row.slice(0, this.groups.node.keys.length)
    const group = this.admit(keys.with(this.position, [pieces[0]!.window[0], end]))
    this.groups.touch(group)
    for (const piece of pieces) {
      if ('row' in piece) this.#accumulate(group, piece.row)
      else if (piece.group !== group) {
        for (const each of this.groups.accumulators) each.merge(group, each.state(piece.group) as never)
        discard(piece.group)
      }
    }
  }

  #ownerOf(row: Tuple): number {
    return this.#owners.idOf(row.slice(0, this.groups.node.keys.length).toSpliced(this.position, 1))
  }
}

/** Aggregates bounded data by session. */
export async function* aggregateSessions(
  node: NodeOf<'aggregate'>,
  position: number,
  columns: readonly Attribute[],
  compiler: Compiler,
  run: Run,
): AsyncIterable<ColumnBatch> {
  const sessions = new Sessions(node, position)
  const { groups } = sessions
  await sessions.absorb(compiler.evaluate(node.child, groups.inputs)(run), (group) => sessions.remove(group))
  yield* groups.results(groups.all(), columns)
}
