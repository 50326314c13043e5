// Makes one front page of what TypeDoc would show on two: the readme, and the list of entries and documents.
import { Comment } from 'typedoc'

export function arrangeFrontPage(project) {
  // The side bar lists the entries themselves, and not the groups that they are in.
  project.comment = new Comment(project.readme, [], new Set(['@hideGroups']))
  delete project.readme

  for (const document of project.documents ?? []) {
    const [, title, summary] = /^# (.+)\n\n([^]+?)(?:\n\n|$)/.exec(Comment.combineDisplayParts(document.content))
    document.name = title
    document.frontmatter.summary = summary
  }
}
