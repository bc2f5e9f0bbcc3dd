import { MillraceError } from '../../common/errors.js'
import { suggest } from '../../common/suggest.js'
import type { FunctionDefinition } from '../../functions/definition.js'
import { describeAccepted, fittedType, type Parameter, parameterAt } from '../../functions/parameters.js'
import { BUILT_INS } from '../../functions/table.js'
import { typeMismatch } from '../../functions/type-checks.js'
import { BOOLEAN, type DataType, StructType } from '../../types/data-type.js'
import { sqlName } from '../../types/type-traits.js'
import { type Expression, type Lambda, newAttribute } from '../expression.js'
import { type CallSyntax, COUNT_ROWS, type SyntaxOf } from '../syntax.js'
import type { Analysis } from './analysis.js'
import { argumentOf, castTo, constantOf, scalarCall } from './calls.js'
import { expandStar, nameOf, resolve } from './resolve.js'
import type { Scope } from './scope.js'

interface CallDetails {
  /** The name or alias that was called. */
  readonly name?: string
  readonly argumentNames?: readonly (string | undefined)[]
  readonly distinct?: boolean
  readonly filter?: Expression
}

export function lookUp(name: string, { environment }: Analysis): FunctionDefinition {
  const definition = environment.functions.get(name.toLowerCase()) ?? BUILT_INS.get(name.toLowerCase())
  if (definition) return definition
  const known = [...environment.functions.keys(), ...BUILT_INS.keys()].filter((each) => /^\w/.test(each))
  throw new MillraceError(
    'UNRESOLVED_ROUTINE',
    `Function \`${name}\` is not built in or registered. ${suggest(name, known)}`,
  )
}

/** Calls a built-in function, even if a UDF has taken its name. */
export function builtIn(name: string, args: readonly Expression[], analysis: Analysis): Expression {
  return applyFunction(BUILT_INS.get(name)!, args, analysis)
}

export function resolveCall(syntax: CallSyntax, around: Scope, analysis: Analysis): Expression {
  const definition = syntax.definition ?? lookUp(syntax.name, analysis)
  const scope = (definition.kind === 'aggregate' && around.rows) || around
  const [first] = syntax.args
  const countsRows =
    definition === BUILT_INS.get('count') && first?.kind === 'star' && first.path.length === 0 && !syntax.distinct
  const args: Expression[] = []
  const argumentNames: (string | undefined)[] = []
  for (const arg of countsRows ? COUNT_ROWS.args : syntax.args) {
    const parameter = parameterAt(definition.parameters, args.length)
    if (arg.kind === 'star') {
      for (const { expression, names } of expandStar(arg, scope, analysis)) {
        args.push(expression)
        argumentNames.push(names[0])
      }
    } else {
      const isLambda = arg.kind === 'lambda' && parameter?.passes
      args.push(isLambda ? resolveLambda(arg, parameter, args, scope, analysis) : resolve(arg, scope, analysis))
      argumentNames.push(nameOf(arg))
    }
  }
  if ((syntax.distinct || syntax.filter) && definition.kind !== 'aggregate') {
    throw new MillraceError(
      'INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX',
      `DISTINCT and FILTER belong to aggregates, and \`${syntax.name}\` is not one.`,
    )
  }
  const filter = syntax.filter && castTo(resolve(syntax.filter, scope, analysis), BOOLEAN, analysis.settings)
  const name = syntax.definition ? syntax.name : syntax.name.toLowerCase()
  return applyFunction(definition, args, analysis, { name, argumentNames, distinct: syntax.distinct, filter })
}

/** Checks the arguments against a function's parameters, casts them, and binds the call. */
export function applyFunction(
  definition: FunctionDefinition,
  given: readonly Expression[],
  { settings }: Analysis,
  { name = definition.name, argumentNames = [], distinct = false, filter }: CallDetails = {},
): Expression {
  checkCount(name, definition.parameters, given.length)
  const defaults = definition.parameters
    .slice(given.length)
    .flatMap((each) =>
      each.default === undefined ? [] : [constantOf(each.default, each.accepts[0] as DataType, settings)],
    )
  const all = [...given, ...defaults]
  const texts = all.map((arg) => arg.text)
  const plain = definition.display?.(texts) ?? `${name}(${distinct ? 'DISTINCT ' : ''}${texts.join(', ')})`
  const text = filter ? `${plain} FILTER (WHERE ${filter.text})` : plain
  try {
    const fitted = all.map((arg, i) => castTo(arg, fit(arg, parameterAt(definition.parameters, i)!), settings))
    const described = fitted.map((arg, i) => argumentOf(arg, argumentNames[i]))
    const cast = (types: readonly (DataType | undefined)[] = []) =>
      fitted.map((arg, i) => castArgument(arg, types[i], settings))
    const common = { callee: definition, text }
    if (definition.kind === 'scalar') {
      const binding = definition.bind(described, settings)
      return scalarCall(definition, binding, cast(binding.argumentTypes), text)
    }
    if (definition.kind === 'aggregate') {
      const binding = definition.bind(described, settings)
      const { type, nullable } = binding
      return {
        ...common,
        kind: 'aggregate',
        binding,
        args: cast(binding.argumentTypes),
        type,
        nullable,
        distinct,
        filter,
      }
    }
    const binding = definition.bind(described, settings)
    const type = new StructType(binding.columns)
    return { ...common, kind: 'generator', binding, args: cast(binding.argumentTypes), type, nullable: false }
  } catch (cause) {
    if (!(cause instanceof MillraceError)) throw cause
    throw new MillraceError(cause.condition, `In \`${text}\`, ${cause.detail}`, { cause })
  }
}

function castArgument(arg: Expression, type: DataType | undefined, settings: Analysis['settings']): Expression {
  if (!type) return arg
  return arg.kind === 'lambda' ? { ...arg, type, body: castTo(arg.body, type, settings) } : castTo(arg, type, settings)
}

function checkCount(name: string, parameters: readonly Parameter[], count: number): void {
  const least = parameters.filter((each) => !each.optional).length
  const most = parameters.at(-1)?.repeated ? Infinity : parameters.length
  if (count >= least && count <= most) return
  const list = parameters.map((each) => `${each.optional ? `[${each.name}]` : each.name}${each.repeated ? '…' : ''}`)
  throw new MillraceError(
    'WRONG_NUM_ARGS.WITHOUT_SUGGESTION',
    `\`${name}\` takes (${list.join(', ')}), but was given ${count} arguments.`,
  )
}

function fit(arg: Expression, parameter: Parameter): DataType {
  const { name, role } = parameter
  if (role === 'lambda' && arg.kind !== 'lambda')
    throw typeMismatch('UNEXPECTED_INPUT_TYPE', `\`${name}\` must be a lambda, as in x -> x + 1.`)
  if (role === 'constant' && arg.kind !== 'literal')
    throw typeMismatch('NON_FOLDABLE_INPUT', `\`${name}\` must be a constant.`)
  const type = fittedType(arg.type, parameter)
  if (type) return type
  throw typeMismatch(
    'UNEXPECTED_INPUT_TYPE',
    `\`${name}\` must be ${describeAccepted(parameter)}, but \`${arg.text}\` is ${sqlName(arg.type)}.`,
  )
}

function resolveLambda(
  syntax: SyntaxOf<'lambda'>,
  parameter: Parameter,
  earlier: readonly Expression[],
  scope: Scope,
  analysis: Analysis,
): Lambda {
  const passed = parameter.passes!(
    earlier.map((arg) => argumentOf(arg)),
    syntax.parameters.length,
  )
  if (passed.length !== syntax.parameters.length) {
    throw new MillraceError(
      'INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH',
      `The lambda \`${parameter.name}\` must take ${passed.length} parameters, not ${syntax.parameters.length}.`,
    )
  }
  const parameters = passed.map(({ type, nullable }, i) => newAttribute(syntax.parameters[i]!, type, nullable))
  const columns = parameters.map((attribute) => ({ name: attribute.text, attribute }))
  const body = resolve(syntax.body, { columns, fallback: scope, rows: scope.rows }, analysis)
  const text = `lambdafunction(${[body.text, ...syntax.parameters].join(', ')})`
  return { kind: 'lambda', parameters, body, type: body.type, nullable: body.nullable, text }
}
