import { IO } from 'polyfx/io'
import { fetchJson } from 'polyfx/io-ts'
import { interpreterOf, interpreters } from '../../command/interpreters'
import { namesIn } from '../../command/values'
import { messageOf } from '../../github/errors'
import { isMode, modes } from '../../github/server/modes'
import { type CaseName, menu } from '../menu'
import { failure } from '../state'
import { Config } from './config'
import { element, ui } from './dom'
import { openSession } from './session'
import { drawState } from './view'

function start(config: Config): void {
  let session = openSession(IO, config)
  let name: CaseName = 'parallel'

  const run = () => {
    const screen = { name, mode: isMode(ui.mode.value) ? ui.mode.value : menu[name].mode }
    ui.notice.replaceChildren()
    void session.then(({ send }) => send(screen))
  }

  const choose = (chosen: CaseName) => {
    name = chosen
    ui.title.replaceChildren(menu[name].title)
    ui.about.replaceChildren(menu[name].about)
    ui.mode.value = menu[name].mode
    for (const button of ui.cases.querySelectorAll('button')) button.ariaCurrent = String(button.value === name)
    run()
  }

  for (const [index, value] of namesIn(interpreters).entries()) {
    const input = element('input', { type: 'radio', name: 'interpreter', value })
    input.checked = index === 0
    input.onchange = () => {
      // The old session has stopped before the new one starts, so two never draw at once.
      session = session.then(({ close }) => close()).then(() => openSession(interpreterOf(value), config))
      run()
    }
    ui.interpreters.append(element('label', {}, input, interpreters[value]))
  }

  for (const value of namesIn(menu)) {
    const button = element('button', { type: 'button', value }, menu[value].title)
    button.onclick = () => choose(value)
    ui.cases.append(button)
  }

  ui.mode.append(...namesIn(modes).map((value) => element('option', { value }, `${value}: ${modes[value]}`)))
  if (!config.embedded) ui.server.replaceChildren(`${config.settings.org} at ${config.baseUrl}`)
  ui.mode.onchange = run
  ui.retry.onclick = run
  ui.cancel.onclick = () => void session.then(({ send }) => send('cancel'))
  // Real GitHub allows an anonymous visitor 60 requests an hour, so a page load spends only one.
  choose(config.embedded ? 'parallel' : 'single')
}

IO.runPromise(fetchJson(IO, Config, 'config.json'))
  .then(start)
  .catch((error: unknown) => drawState(failure(messageOf(error))))
