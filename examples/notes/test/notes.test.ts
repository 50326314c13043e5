import { left, right } from 'fp-ts/Either'
import type { MonadError } from 'polyfx'
import { type Raise, Resource, withRaise } from 'polyfx/std'
import { explore, runVirtual } from 'polyfx/testkit'
import { type AnyF, onEachInterpreter } from '../../../test/support/interpreters'
import type { AddError, Editor, RetagError, RetagRequest } from '../modules/editor'
import { memoryStore } from '../store/memory'
import { type Operation, withHook } from '../store/operations'
import { sample } from '../store/sample'
import { testEnvironment } from '../test-environment'

const soup = { authorId: 'cook', noteId: 'soup' }

const retagged = <F>(F: MonadError<F>, editor: Editor<F>, request: RetagRequest) =>
  withRaise(F, (raise: Raise<F, RetagError>) => editor.retag(raise, request))

onEachInterpreter('the notes service', (make) => {
  const F = make()
  const retag = async (request: RetagRequest, swaps: Parameters<typeof testEnvironment<AnyF>>[1] = {}) => {
    const { app, lines } = testEnvironment(F, swaps)
    const [result, notes] = await F.runPromise(
      app.use(({ editor, store }) => F.tupled(retagged(F, editor, request), store.listNotes)),
    )
    return { result, notes, lines }
  }
  const hooked = (hook: (operation: Operation<unknown>) => unknown) => () =>
    Resource.lift(F, memoryStore(F, sample)).map((store) => withHook(F, store, (operation) => F.of(hook(operation))))

  it('downloads, retags and uploads', async () => {
    const seen: string[] = []
    const run = await retag(
      { ...soup, add: [' Winter', 'winter', 'cre\u0300me'], remove: ['DRAFT'] },
      { store: hooked(({ _tag }) => seen.push(_tag)) },
    )
    const saved = { ...sample.notes[0], tags: ['winter', 'crème'], version: 2 }
    expect(run).toEqual({ result: right(saved), notes: [saved, sample.notes[1]], lines: ['The cook retagged "soup"'] })
    expect(seen).toEqual(['GetAuthor', 'GetNote', 'SaveNote', 'ListNotes'])
  })

  it.each<[RetagRequest, object]>([
    [
      { ...soup, authorId: 'baker' },
      { _tag: 'UnknownAuthor', id: 'baker' },
    ],
    [
      { ...soup, noteId: 'stew' },
      { _tag: 'UnknownNote', id: 'stew' },
    ],
    [
      { ...soup, noteId: 'bulbs' },
      { _tag: 'NotTheAuthor', name: 'The cook', noteId: 'bulbs' },
    ],
    [
      { ...soup, add: ['ok', ''] },
      { _tag: 'InvalidTag', tag: '' },
    ],
    [
      { ...soup, add: [...'abcde'] },
      { _tag: 'TooManyTags', limit: 5 },
    ],
  ])('refuses %j with a typed error, and changes nothing', async (request, error) => {
    expect(await retag(request)).toEqual({ result: left(error), notes: sample.notes, lines: [] })
  })

  it('adds an author and a note, each under an id that is free', async () => {
    const note = { id: 'bread', authorId: 'baker', text: 'Rye', tags: [' Sour '] }
    const results = await F.runPromise(
      testEnvironment(F).app.use(({ authors, editor }) => {
        const add = (tags = note.tags) =>
          withRaise(F, (raise: Raise<AnyF, AddError>) => editor.add(raise, { ...note, tags }))
        const join = withRaise(F, (raise: Raise<AnyF, AddError>) => authors.add(raise, { id: 'baker', name: 'B' }))
        return F.tupled(add(), join, join, add(['?']), add(), add())
      }),
    )
    expect(results).toEqual([
      left({ _tag: 'UnknownAuthor', id: 'baker' }),
      right(undefined),
      left({ _tag: 'Taken', id: 'baker' }),
      left({ _tag: 'InvalidTag', tag: '?' }),
      right({ ...note, tags: ['sour'], version: 1 }),
      left({ _tag: 'Taken', id: 'bread' }),
    ])
  })

  it('takes a stand-in for any single module', async () => {
    const strict = await retag({ ...soup, add: ['hot'] }, { tagLimit: () => 1 })
    expect(strict.result).toEqual(left({ _tag: 'TooManyTags', limit: 1 }))
    const fixed = await retag(soup, { tags: () => ({ apply: () => right(['fixed']) }) })
    expect(fixed.notes[0]?.tags).toEqual(['fixed'])
    const admin = { find: () => F.of({ id: 'root', name: 'Admin' }), add: () => F.unit, mayEdit: () => F.unit }
    const allowed = await retag({ authorId: 'root', noteId: 'bulbs' }, { authors: () => admin })
    expect(allowed.lines).toEqual(['Admin retagged "bulbs"'])
  })

  it('keeps a broken store a failure, not a Left', async () => {
    const store = hooked(({ _tag }) => {
      if (_tag === 'SaveNote') throw new Error('disk full')
    })
    await expect(retag(soup, { store })).rejects.toThrow('disk full')
  })

  it('loses no retag that it accepted, however two overlap', async () => {
    const results = await explore(make, (F) =>
      testEnvironment(F).app.use(({ editor, store }) =>
        F.tupled(
          F.parTraverse(['a', 'b'], (tag) => retagged(F, editor, { ...soup, add: [tag] })),
          store.getNote('soup'),
        ),
      ),
    )
    for (const [answers, note] of results) {
      const accepted = ['a', 'b'].filter((_, i) => answers[i]?._tag === 'Right')
      expect(note?.tags.toSorted()).toEqual([...accepted, 'draft'])
    }
    expect(results.flatMap(([answers]) => answers)).toContainEqual(left({ _tag: 'Conflict', id: 'soup' }))
  })

  it('starts each use of the environment afresh', async () => {
    const versions = await runVirtual(make, (F) => {
      const once = testEnvironment(F).app.use(({ editor }) => retagged(F, editor, soup))
      return F.tupled(once, once)
    })
    expect(versions).toMatchObject([{ right: { version: 2 } }, { right: { version: 2 } }])
  })
})
