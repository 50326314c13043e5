import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Async } from 'polyfx'
import { Resource } from 'polyfx/std'
import type { Notebook } from '../domain'
import { tempFolder } from './file-system'

export const sample: Notebook = {
  authors: [
    { id: 'cook', name: 'The cook' },
    { id: 'gardener', name: 'The gardener' },
  ],
  notes: [
    { id: 'soup', authorId: 'cook', text: 'Leeks, potatoes, crème fraîche', tags: ['draft'], version: 1 },
    { id: 'bulbs', authorId: 'gardener', text: 'Plant tulips before the frost', tags: ['autumn'], version: 1 },
  ],
}

/** The path of a temporary file that holds the sample. */
export const sampleCopy = <F>(F: Async<F>): Resource<F, string> =>
  tempFolder(F).chain((folder) => {
    const file = join(folder, 'notes.json')
    const write = F.effect(() => writeFile(file, JSON.stringify(sample)))
    // Not `lift`: a cancel must not let the folder be deleted under the write.
    return Resource.make(F, F.as(write, file), () => F.unit)
  })
