import type { ConcurrentEffect } from '@polyfx/effect'
import { guards, type Kind } from '@polyfx/functor'
import type { Begin } from '@polyfx/monad'
import { isNode, Node, Op, toKind, URI } from './node'

type Instance = ConcurrentEffect<URI>

const make = (op: Op, a: unknown, b?: unknown): Kind<URI, never> => toKind(new Node(op, a, b))

const isEffect = (value: unknown): value is Kind<URI, unknown> => isNode(value)

const of: Instance['of'] = (a) => make(Op.Succeed, a)

/** A node over a source and a callback. Good arguments are checked in line, as this is most of building. */
const over = (op: Op, where: string, fa: unknown, f: unknown): Kind<URI, never> =>
  isNode(fa) && typeof f === 'function'
    ? make(op, fa, f)
    : ((badEffect(where, fa) ?? badFunction(where, f)) as Kind<URI, never>)

const map: Instance['map'] = (fa, f) => over(Op.Map, 'map', fa, f)

/** IO's argument checks. Each gives an effect that fails if the value is bad. */
export const { badDuration, badEffect, badFunction } = guards<URI>({ URI, isEffect, of, map })

/** The effect of an `fx` block. */
export const begin: Begin<URI> = (definition, args) => make(Op.Block, definition, args)

/** The members of `IO` that are instructions. `map`, `defer`, `later` and `bracketCase` are here for speed. */
export const constructors = {
  URI,
  isEffect,
  of,
  map,
  throwError: (error) => make(Op.Fail, error),
  chain: (fa, f) => over(Op.Chain, 'chain', fa, f),
  handleErrorWith: (fa, f) => over(Op.Handle, 'handleErrorWith', fa, f),
  defer: (thunk) => badFunction('defer', thunk) ?? make(Op.Defer, undefined, thunk),
  later: (thunk) => badFunction('later', thunk) ?? make(Op.Later, undefined, thunk),
  wait: (register) => badFunction('wait', register) ?? make(Op.Wait, register),
  uncancellable: (body) => badFunction('uncancellable', body) ?? make(Op.Mask, body),
  onCancel: (fa, finalizer) =>
    badEffect('onCancel', fa) ?? badEffect('onCancel', finalizer) ?? make(Op.OnCancel, fa, finalizer),
  bracketCase: (acquire, use, release) =>
    badEffect('bracketCase', acquire) ??
    badFunction('bracketCase', use) ??
    badFunction('bracketCase', release) ??
    make(Op.Bracket, acquire, new Node(Op.Acquired, use, release)),
} satisfies Partial<Instance>
